"""Sends a made-up request to each operation that has no storage.

It should reach the handler, which answers 501. The values are not always valid, so a refusal that
cites the schema is no failure. Any other answer is one.
"""

import http.client
import json
import re
import urllib.parse
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from values import Json, Values

PLAIN_OPERATION = re.compile(r'route: (".*"),\s+pointer: (".*"),\s+stored: None')
URL_MARKS = "/%:@$,;=+?&"
BOUNDARY = "part-boundary"
# What the service says of a value that the schema accepts and the Rust type does not.
MISFIT = "cannot be taken"
OVER_A_LIMIT = (413, 414, 431)


@dataclass
class Tally:
    """What became of the requests."""

    sent: int = 0
    reached: int = 0
    failures: list[str] = field(default_factory=list)


@dataclass
class Request:
    method: str
    target: str
    headers: dict[str, str]
    body: bytes | None = None


def probe(generated: Path, address: str, base_path: str) -> Tally:
    values = Values(json.loads((generated / "openapi.json").read_text()))
    code = "".join(file.read_text() for file in sorted(generated.glob("*/routes.rs")))
    tally = Tally()
    for route, pointer in PLAIN_OPERATION.findall(code):
        for request in requests(values, base_path + json.loads(route), json.loads(pointer)):
            status, answer = send(address, request)
            tally.sent += 1
            tally.reached += status == 501
            if status not in (400, 501, *OVER_A_LIMIT) or MISFIT in answer:
                media_type = request.headers.get("Content-Type", "")
                line = f"{request.method} {request.target[:200]} {media_type}"
                tally.failures.append(f"{line}: {status} {answer[:300]}")
    return tally


def send(address: str, request: Request) -> tuple[int, str]:
    connection = http.client.HTTPConnection(address, timeout=60)
    try:
        connection.request(request.method, request.target, request.body, request.headers)
        response = connection.getresponse()
        return response.status, response.read().decode(errors="replace")
    except (OSError, http.client.HTTPException) as error:
        return 0, repr(error)
    finally:
        connection.close()


def requests(values: Values, template: str, pointer: str) -> Iterator[Request]:
    """One request for each of the first media types of the body."""
    path_item, method = pointer.rsplit("/", 1)
    operation = values.at(pointer)
    declared = [*values.at(path_item).get("parameters", []), *operation.get("parameters", [])]
    parameters = {(it.get("in"), it.get("name")): it for it in map(values.resolve, declared)}
    target, headers = address_of(values, template, list(parameters.values()))
    content = values.resolve(operation.get("requestBody")).get("content", {})
    if not content:
        yield Request(method.upper(), target, headers)
    for declared_type, media in list(content.items())[:6]:
        media_type, body = encode(declared_type, values.of(media.get("schema")))
        yield Request(method.upper(), target, headers | {"Content-Type": media_type}, body)


def address_of(values: Values, template: str, parameters: list[Json]) -> tuple[str, dict[str, str]]:
    """The target and the headers."""
    path, _, selector = template.partition("#")
    query = [pair for pair in selector.split("&") if "=" in pair]
    headers = {}
    for parameter in parameters:
        name, schema = parameter.get("name", ""), values.flatten(parameter.get("schema"))
        is_hard = "pattern" in schema or schema.get("type") == "object" or "content" in parameter
        if is_hard and not parameter.get("required"):
            continue
        value = urllib.parse.quote(plain(values.of(schema)), safe=":") or "a"
        match parameter.get("in"):
            case "path":
                path = path.replace(f"{{{name}}}", value)
            case "query" if not any(pair.startswith(f"{name}=") for pair in query):
                query.append(f"{urllib.parse.quote(name)}={value}")
            case "header" if is_free_header(name):
                headers[name] = urllib.parse.unquote(value) if value.isascii() else value
            case "cookie":
                headers["Cookie"] = f"{name}={value}; {headers.get('Cookie', '')}"
    path = urllib.parse.quote(re.sub(r"\{[^?}]*\}", "a", path), safe=URL_MARKS)
    joint = "&" if "?" in path else "?"
    return (path + joint + "&".join(query) if query else path), headers


def is_free_header(name: str) -> bool:
    """Whether a header can be sent, and means nothing to HTTP itself."""
    reserved = r"accept.*|content-(type|length|encoding)|host|expect|transfer-encoding|connection"
    return bool(re.fullmatch(r"[\w.-]+", name)) and not re.fullmatch(reserved, name.lower())


def plain(value: Json) -> str:
    if isinstance(value, list) and value and not isinstance(value[0], dict | list):
        return plain(value[0])
    return value if isinstance(value, str) else json.dumps(value)


def encode(declared: str, value: Json) -> tuple[str, bytes]:
    media_type = declared.replace("*/*", "application/json").replace("*+", "a+").replace("*", "json")
    essence = media_type.split(";")[0].strip().lower()
    fields = {name: plain(it) for name, it in value.items()} if isinstance(value, dict) else {}
    if essence.endswith("json"):
        return media_type, json.dumps(value).encode()
    if essence == "application/x-www-form-urlencoded":
        return media_type, urllib.parse.urlencode(fields).encode()
    if essence == "multipart/form-data":
        head = f"--{BOUNDARY}\r\nContent-Disposition: form-data; name="
        parts = "".join(f'{head}"{name}"\r\n\r\n{text}\r\n' for name, text in fields.items())
        return f"{essence}; boundary={BOUNDARY}", f"{parts}--{BOUNDARY}--\r\n".encode()
    return media_type, plain(value).encode()
