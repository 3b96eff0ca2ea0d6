"""The service beside pgbench, which sends PostgreSQL the same statement and does nothing else."""

import re
import subprocess

import workloads
from dataset import USUAL
from load import CONNECTIONS
from tables import beside, median, table
from workbench import Bench, Database

BOOK = f"""\\set id random(1, {USUAL.book_count})
SELECT b.id, b.title, b.created_at, b.updated_at, b.year_published, b.page_count, b.binding, b.in_print,
    b.author_id, a.name, b.publisher_id, p.name,
    (SELECT count(*) FROM reviews WHERE book_id = b.id),
    (SELECT count(*) FROM books_tags WHERE owner_id = b.id)
FROM books b LEFT JOIN authors a ON a.id = b.author_id LEFT JOIN publishers p ON p.id = b.publisher_id
WHERE b.id = :id
"""
"""What the service sends for one book."""


def one_book(bench: Bench) -> None:
    """One book on PostgreSQL, through the service and from pgbench."""
    book = workloads.of(USUAL)[0]
    with (
        bench.loaded(bench.service, USUAL.file_in(bench.work), Database.POSTGRES) as url,
        bench.service.start(url) as service,
    ):
        turns = [lambda: bench.pace.run(service, book.service).per_second, lambda: rate(bench, url, BOOK)]
        ours, direct = bench.pace.in_turns(lambda turn: turn(), turns)
        row = [book.name, median(ours), *beside(ours, direct)]
        table("Requests a second on PostgreSQL", ["Request", "Service", "pgbench", "Ratio"], [row])


def rate(bench: Bench, url: str, script: str) -> float:
    """Its transactions a second, with prepared statements."""
    command = ["pgbench", "--no-vacuum", "-Mprepared", f"-c{CONNECTIONS}", f"-T{bench.pace.seconds}", "-f-", url]
    output = subprocess.run(command, input=script, check=True, capture_output=True, text=True).stdout
    return float(re.findall(r"tps = ([\d.]+)", output)[0])
