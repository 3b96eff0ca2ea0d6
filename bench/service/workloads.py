"""The requests that are measured, as each server spells them."""

import json
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from dataset import Dataset
from load import Request
from servers import Server

RECORDS = "/api/collections/books/records"

SCAN = Request("/v1/books?filters=pageCount%3E1000")
"""No index has the page count, and no book that many pages."""

YEAR_NAME = "One year sorted by title, with the total"
YEAR = (Request("/v1/books?filters=yearPublished%3D%3D1984&sort=title"), Request("/v1/books?year=1984"))
"""For the service, and for the baseline."""


@dataclass(frozen=True)
class Workload:
    name: str
    service: Request
    pocketbase: Request
    baseline: Request | None = None

    def check_same_answers(self, service: Server, baseline: Server, peer: Server) -> None:
        """Stops the benchmark unless the three servers do the same work for a read."""
        if not self.baseline:
            return
        ours = ask(service, self.service)
        by_hand, theirs = ask(baseline, self.baseline), ask(peer, self.pocketbase)
        data = ours["data"]
        if isinstance(data, list):
            total = ours["meta"]["pagination"]["totalCount"]
            titles = [[book["title"] for book in books] for books in (data, theirs["items"])]
            same = total == by_hand["total"] == theirs["totalItems"] and titles[0] == titles[1]
        else:
            same = data["author"]["name"] == theirs["expand"]["author"]["name"]
        if not same or data != by_hand["data"]:
            raise SystemExit(f"{self.name}: the answers differ:\n{ours}\n{by_hand}\n{theirs}")


def ask(server: Server, request: Request) -> dict[str, Any]:
    return server.get(request.path.replace("{id}", str(request.ids)))


def check_same_data(*contenders: tuple[Server, Request]) -> None:
    first, *others = (ask(*contender)["data"] for contender in contenders)
    if not first or any(other != first for other in others):
        raise SystemExit(f"{contenders[0][1].path}: the answers are empty, or differ")


def of(dataset: Dataset) -> list[Workload]:
    """The reads, and then the one that changes the data."""
    books, authors = dataset.book_count, dataset.author_count
    page = f"{RECORDS}?perPage=20&fields=id,title"
    new_book = {"title": "Volume {id}", "yearPublished": "2030", "pageCount": 100}
    return [
        Workload(
            "One book, with its author",
            service=Request("/v1/books/{id}", books),
            baseline=Request("/v1/books/{id}", books),
            pocketbase=Request(RECORDS + "/{id}?expand=author", books),
        ),
        Workload(
            "First page of 20, with the total",
            service=Request("/v1/books"),
            baseline=Request("/v1/books"),
            pocketbase=Request(page),
        ),
        Workload(
            YEAR_NAME,
            service=YEAR[0],
            baseline=YEAR[1],
            pocketbase=Request(f"{page}&filter=yearPublished%3D%271984%27&sort=title"),
        ),
        Workload(
            "Create",
            service=Request("/v1/books", authors, json.dumps({"data": new_book | {"author": {"id": "{id}"}}})),
            pocketbase=Request(RECORDS, authors, json.dumps(new_book | {"author": "{id}"})),
        ),
    ]


def varied(dataset: Dataset) -> dict[str, str]:
    """The paths of reads that stress other plans, by what they ask for."""
    name = quote(next(dataset.authors())["name"])
    return {
        "An author's books": "/v1/authors/7/books",
        "Filtered by the author's name": f"/v1/books?filters=author.name%3D%3D{name}",
        "Sorted by title, descending": "/v1/books?sort=-title",
        "A page of 100 with authors and counts": "/v1/books?limit=100&fields=author,reviews",
        "The last page": f"/v1/books?offset={dataset.book_count - 20}",
        "Filtered without an index": SCAN.path,
        "Sorted by the author's name": "/v1/books?sort=author.name",
        "Authors by their number of books": "/v1/authors?sort=-books.totalCount",
    }
