"""Makes up a value for a schema. It tries to be valid, and to fill every member."""

import math
import urllib.parse
from typing import Any

Json = Any

# Beyond this depth only required members are filled, and beyond twice as much none.
FULL_DEPTH = 4
BY_FORMAT = {
    "byte": "aGk=",
    "date": "2024-01-31",
    "date-time": "2024-01-31T09:30:00Z",
    "duration": "P1D",
    "email": "name@example.com",
    "ipv4": "192.0.2.1",
    "ipv6": "2001:db8::1",
    "time": "09:30:00Z",
    "uri": "https://example.com/page",
    "uuid": "123e4567-e89b-42d3-a456-426614174000",
}


class Values:
    """The values of one document."""

    def __init__(self, document: Json) -> None:
        self.document = document

    def at(self, pointer: str) -> Json:
        node = self.document
        for token in pointer.split("/")[1:]:
            name = token.replace("~1", "/").replace("~0", "~")
            node = node[int(name)] if isinstance(node, list) else node.get(name, {})
        return node

    def resolve(self, node: Json) -> dict[str, Json]:
        seen = set()
        while isinstance(node, dict) and isinstance(node.get("$ref"), str):
            if node["$ref"] in seen:
                return {}
            seen.add(node["$ref"])
            node = self.at(urllib.parse.unquote(node["$ref"]))
        return node if isinstance(node, dict) else {}

    def flatten(self, schema: Json, depth: int = 0) -> dict[str, Json]:
        """One schema that stands for `allOf` and the first alternative."""
        own = self.resolve(schema)
        parts = [*own.get("allOf", []), *own.get("oneOf", [])[:1], *own.get("anyOf", [])[:1]]
        flat: dict[str, Json] = {"properties": {}, "required": []}
        for part in [*(self.flatten(it, depth + 1) for it in parts if depth < 8), own]:
            required = part.get("required")
            flat |= part | {
                "properties": flat["properties"] | part.get("properties", {}),
                "required": flat["required"] + (required if isinstance(required, list) else []),
            }
        return flat

    def of(self, schema: Json, depth: int = 0) -> Json:
        flat = self.flatten(schema)
        if "const" in flat or flat.get("enum"):
            return flat.get("const", flat.get("enum", [None])[-1])
        is_object = flat["properties"] or "additionalProperties" in flat
        kind = flat.get("type", "object" if is_object else "array" if "items" in flat else "string")
        match kind[0] if isinstance(kind, list) else kind:
            case "object":
                return self.members(flat, depth)
            case "array":
                count = max(flat.get("minItems", 0), int(depth <= FULL_DEPTH))
                return [self.of(flat.get("items"), depth + 1) for _ in range(min(count, 5))]
            case "integer" | "number":
                least: Json = flat.get("minimum", min(1, flat.get("maximum", 1)))
                return math.ceil(least)
            case "boolean":
                return True
            case _:
                return text(flat)

    def members(self, flat: dict[str, Json], depth: int) -> dict[str, Json]:
        def is_wanted(name: str) -> bool:
            is_easy = "pattern" not in self.flatten(flat["properties"].get(name))
            return name in flat["required"] or (depth < FULL_DEPTH and is_easy)

        names = [*flat["properties"], *flat["required"]] if depth < 2 * FULL_DEPTH else []
        wanted = filter(is_wanted, dict.fromkeys(names))
        return {name: self.of(flat["properties"].get(name), depth + 1) for name in wanted}


def text(flat: dict[str, Json]) -> str:
    if "pattern" in flat and isinstance(flat.get("example"), str):
        return str(flat["example"])
    return BY_FORMAT.get(flat.get("format", ""), "a" * max(1, int(flat.get("minLength", 1))))
