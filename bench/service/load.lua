-- A script for wrk. Its arguments are a path, the greatest id to put in place of {id}, and a JSON
-- body, which makes the request a POST. It ends with one line of JSON.

local PREPARED = 10000
local requests, sent = {}, 0

function init(arguments)
  local path, ids, body = arguments[1], tonumber(arguments[2]), arguments[3]
  math.randomseed(1)
  if body then
    wrk.method = "POST"
    wrk.headers["Content-Type"] = "application/json"
  end
  for index = 1, PREPARED do
    local id = tostring(math.random(ids))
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
