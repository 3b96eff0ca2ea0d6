"""The books with a search and a download, and Datasette as the download's peer."""

import time
import urllib.request
from contextlib import AbstractContextManager
from pathlib import Path
from urllib.parse import quote

from builds import from_pypi
from dataset import TENFOLD, USUAL, Dataset
from servers import Server, serve
from tables import median, ratio, table
from workbench import Bench, Database

DATASETTE = "0.65.1"
COLUMNS = ["title", "year_published", "page_count", "binding", "in_print", "author_id"]
DATASETTE_CSV = "/books/books.csv?_stream=on&_size=max" + "".join(f"&_col={name}" for name in COLUMNS)
OUR_CSV = "/v1/books?fields=title,yearPublished,pageCount,binding,inPrint,author.id"


def search(bench: Bench) -> None:
    """A rare word and a common one among a million titles."""
    document = bench.books()
    parameter = {"name": "q", "in": "query", "x-eads-search": ["title"], "schema": {"type": "string"}}
    document["paths"]["/books"]["get"]["parameters"].append(parameter)
    program = bench.served("searched", document)
    for database in Database:
        with bench.running(program, TENFOLD.file_in(bench.work), database) as service:
            rows = [[name, *searched(bench, service, text)] for name, text in queries(TENFOLD).items()]
            table(f"Searches in {TENFOLD.book_count:,} titles on {database}", ["Query", "Rows found", "ms"], rows)


def download(bench: Bench) -> None:
    """All books as CSV, from the service and from Datasette, which reads the same file."""
    # It has no search, since Datasette's SQLite may be too old to open a file with that index.
    document = bench.books()
    document["components"]["responses"]["BookPage"]["content"]["text/csv"] = {"schema": {"type": "string"}}
    program = bench.served("downloaded", document)
    with (
        bench.loaded(program, USUAL.file_in(bench.work)) as url,
        program.start(url) as service,
        datasette(bench.work, Path(url.removeprefix("sqlite:"))) as peer,
    ):
        contenders = [(service, OUR_CSV), (peer, DATASETTE_CSV)]
        ours, theirs = bench.pace.in_turns(lambda contender: download_seconds(*contender), contenders)
        row = [f"{USUAL.book_count:,} books as CSV", median(ours), median(theirs), ratio(theirs, ours)]
        table("Seconds for a download", ["Download", "Service", "Datasette", "Times faster"], [row])


def queries(dataset: Dataset) -> dict[str, str]:
    first, second, *_ = next(dataset.books())["title"].lower().split()
    return {"A rare word": first, "Two words": f"{first} {second}", "Two letters": first[:2]}


def searched(bench: Bench, server: Server, text: str) -> list[str]:
    """How many rows a search finds, and the milliseconds for its first page with that total."""
    path = f"/v1/books?q={quote(text)}"
    total = server.get(path)["meta"]["pagination"]["totalCount"]
    if not total:
        raise SystemExit(f"{text} finds nothing")
    return [f"{total:,}", median(*bench.pace.latencies((server, path)))]


def datasette(work: Path, file: Path) -> AbstractContextManager[Server]:
    program = from_pypi(work, "datasette", "datasette", DATASETTE)
    # It takes a port where the others take an address.
    return serve("Datasette", ["sh", "-c", 'exec "$0" "$1" --port "${2#*:}"', program, file])


def download_seconds(server: Server, path: str) -> float:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    started = time.perf_counter()
    with direct.open(urllib.request.Request(server.url + path, headers={"Accept": "text/csv"})) as answer:
        body = answer.read()
    seconds = time.perf_counter() - started
    if body.count(b"\n") != USUAL.book_count + 1:
        raise SystemExit(f"{server.name} did not send a header and {USUAL.book_count:,} rows")
    return seconds
