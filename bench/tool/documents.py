"""Conforming documents of any size, made of renamed copies of the books API."""

import json
import re
from itertools import islice, product
from pathlib import Path
from string import ascii_lowercase
from typing import Any

RESOURCES_IN_BOOKS = 5

Document = dict[str, Any]


def renamed(books: Document, word: str) -> Document:
    """The same API, with `word` before every collection, tag, operation and component."""
    text = json.dumps(books)
    text = re.sub(r"(#/components/\w+/)", rf"\1{word.title()}", text)
    text = re.sub(r'("operationId": "|"tags": \[")', rf"\1{word}", text)
    copy: Document = json.loads(text)
    copy["paths"] = {f"/{word}{path[1:]}": item for path, item in copy["paths"].items()}
    copy["tags"] = [{"name": word + tag["name"]} for tag in copy["tags"]]
    for kind, components in copy["components"].items():
        copy["components"][kind] = {word.title() + name: it for name, it in components.items()}
    return copy


def with_resources(books: Document, count: int) -> Document:
    words = ("".join(letters) for letters in product(ascii_lowercase, repeat=3))
    whole, *others = (renamed(books, word) for word in islice(words, count // RESOURCES_IN_BOOKS))
    for other in others:
        whole["paths"] |= other["paths"]
        whole["tags"] += other["tags"]
        for kind, components in other["components"].items():
            whole["components"][kind] |= components
    return whole


def write_versions(books: Document, count: int, folder: Path) -> tuple[Path, Path]:
    """A document, and a successor in which every length limit differs."""
    text = json.dumps(with_resources(books, count), indent=2)
    old, new = folder / f"{count}-old.json", folder / f"{count}-new.json"
    old.write_text(text)
    new.write_text(text.replace('"maxLength": ', '"maxLength": 1'))
    return old, new
