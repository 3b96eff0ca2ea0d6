"""Pages of a million books that an index can serve, on both databases."""

import json
from collections.abc import Sequence

from dataset import TENFOLD
from servers import Server
from tables import median, table
from workbench import Bench, Database

LAST = f"offset={TENFOLD.book_count - 20}"
BY_AUTHOR = {"By the author's name": "sort=author.name", "By the author's name, descending": "sort=-author.name"}
OPEN = {
    "The first page": "",
    "The last page": LAST,
    "By title, the first page": "sort=title",
    "By title, the last page": f"sort=title&{LAST}",
    "By the year, a text with no `maxLength`": "sort=yearPublished",
    "By the year, descending": "sort=-yearPublished",
    **BY_AUTHOR,
    "By the author's name, the last page": f"sort=author.name&{LAST}",
    "By the name of the publisher, which no book has": "sort=publisher.name",
}
RULES = {
    "a rule hides half the authors": {"Author": "row.name >= claims.from"},
    "the caller sees one author's books": {"Book": "row.author.id == claims.sub"},
    "a rule without an index shows 70% of the books, which are counted": {"Book": "row.inPrint"},
}
"""The `read` rule of each schema."""
CLAIMS = ["--no-auth", "--claims", json.dumps({"from": "M", "sub": "7"})]


def indexed(bench: Bench) -> None:
    """Sorted pages and last pages of a million books, also under access rules."""
    plain = bench.served("paged", bench.books())
    columns: list[dict[str, str]] = []
    for database in Database:
        with bench.loaded(plain, TENFOLD.file_in(bench.work), database) as url:
            with plain.start(url) as service:
                times = {name: milliseconds(bench, service, query) for name, query in OPEN.items()}
            for how, rules in RULES.items():
                document = bench.books()
                for schema, rule in rules.items():
                    document["components"]["schemas"][schema]["x-eads-access"] = {"read": rule}
                with bench.served("ruled", document).start(url, *CLAIMS) as service:
                    times |= {f"{name}: {how}": milliseconds(bench, service, it) for name, it in BY_AUTHOR.items()}
        columns.append(times)
    rows: list[Sequence[str]] = [[name, *(times[name] for times in columns)] for name in columns[0]]
    table(f"Milliseconds for a page of {TENFOLD.book_count:,} books, with the total", ["Page", *Database], rows)


def milliseconds(bench: Bench, service: Server, query: str) -> str:
    path = f"/v1/books?{query}"
    if len(service.get(path)["data"]) != 20:
        raise SystemExit(f"{path} does not give a full page")
    return median(*bench.pace.latencies((service, path)))
