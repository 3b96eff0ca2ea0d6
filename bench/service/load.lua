-- A script for wrk. Its arguments are a path, the greatest id to put in place of {id}, a JSON body,
-- which makes the request a POST, and a file of bearer tokens. The last two may be empty. It ends
-- with one line of JSON.

local PREPARED = 10000
local requests, sent = {}, 0

function init(arguments)
  local path, ids = arguments[1], tonumber(arguments[2])
  local body = arguments[3] ~= "" and arguments[3] or nil
  local credentials = {}
  if arguments[4] ~= "" then
    for token in io.lines(arguments[4]) do
      table.insert(credentials, "Bearer " .. token)
    end
  end
  math.randomseed(1)
  if body then
    wrk.method = "POST"
    wrk.headers["Content-Type"] = "application/json"
  end
  for index = 1, PREPARED do
    local id = tostring(math.random(ids))
    if #credentials > 0 then
      wrk.headers["Authorization"] = credentials[index % #credentials + 1]
    end
    requests[index] = wrk.format(nil, (path:gsub("{id}", id)), nil, body and (body:gsub("{id}", id)))
  end
end

function request()
  sent = sent % PREPARED + 1
  return requests[sent]
end

function done(summary, latency)
  local errors = summary.errors
  io.write(string.format(
    '{"requests": %d, "microseconds": %d, "p99": %d, "failures": %d}\n',
    summary.requests, summary.duration, latency:percentile(99),
    errors.connect + errors.read + errors.write + errors.status + errors.timeout
  ))
end
