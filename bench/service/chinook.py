"""The Chinook database on PostgreSQL, with Platformatic DB and pgbench to read it."""

import json
import re
import shutil
import subprocess
import sys
import urllib.request
from collections.abc import Callable
from pathlib import Path

import pgbench
from load import Request
from servers import Server, psql, serve
from tables import beside, median, table
from workbench import Bench, Program
from workloads import ask

PLATFORMATIC = "3.67.0"
TRACKS = 3503

COLUMNS = "name,composer,milliseconds,bytes,unitPrice"

TRACK = (Request("/v1/tracks/{id}", TRACKS), Request("/track/{id}", TRACKS))
"""For the service, which adds three related names and two counts, and for Platformatic DB."""
BARE_TRACK = (
    Request("/v1/tracks/{id}?fields=" + COLUMNS, TRACKS),
    Request("/track/{id}?fields=trackId," + COLUMNS, TRACKS),
)
"""The same columns from both."""
PAGE = (
    Request("/v1/tracks?filters=genre.id%3D%3D1&sort=-milliseconds&limit=20"),
    Request(
        "/track?where.genreId.eq=1&orderby.milliseconds=desc&limit=20&totalCount=true&fields=trackId,name,unitPrice"
    ),
)
"""The columns of a summary, and the total, from both."""

JOIN = f"""\\set id random(1, {TRACKS})
SELECT t.*, a.title, m.name, g.name,
    (SELECT count(*) FROM invoice_line WHERE track_id = t.track_id),
    (SELECT count(*) FROM playlist_track WHERE track_id = t.track_id)
FROM track t LEFT JOIN album a USING (album_id) LEFT JOIN media_type m USING (media_type_id)
LEFT JOIN genre g USING (genre_id) WHERE t.track_id = :id
"""
"""All that the service shows of a track."""

SORT = """\\set genre 1
SELECT track_id, name, unit_price, (SELECT count(*) FROM track WHERE genre_id = :genre)
FROM track WHERE genre_id = :genre ORDER BY milliseconds DESC, track_id LIMIT 20
"""
"""The page and its total."""


def existing(bench: Bench) -> None:
    """Chinook as `init --from-database` maps it, beside Platformatic DB and pgbench."""
    if not bench.options.chinook:
        print("\nSKIPPED the existing database: name Chinook's script for PostgreSQL with --chinook.")
        return
    script, url = platformatic(bench.work), load(bench.options.chinook, bench.cluster)
    with bench.folder() as folder:
        spec = folder / "music.yaml"
        subprocess.run(
            [bench.generator, "init", "--from-database", url, "--out", spec], check=True, capture_output=True
        )
        with (
            Program("chinook", [bench.generator, "serve", spec]).start(url) as service,
            serve("Platformatic DB", ["node", script, url]) as peer,
        ):
            check_same_answers(service, peer)

            def row(name: str, requests: tuple[Request, Request], statement: str | None) -> list[str]:
                turns: list[Callable[[], float]] = [
                    lambda: bench.pace.run(service, requests[0]).per_second,
                    lambda: bench.pace.run(peer, requests[1]).per_second,
                ]
                turns += [lambda: pgbench.rate(bench, url, statement)] if statement else []
                ours, theirs, *direct = bench.pace.in_turns(lambda turn: turn(), turns)
                return [name, median(ours), *beside(ours, theirs), *(beside(ours, direct[0]) if direct else ["", ""])]

            reads = [
                ("One track", TRACK, JOIN),
                ("A track's own columns", BARE_TRACK, None),
                ("A sorted, filtered page", PAGE, SORT),
            ]
            headings = ["Request", "Service", "Platformatic DB", "Ratio", "pgbench", "Ratio"]
            table("Requests a second on Chinook in PostgreSQL", headings, (row(*read) for read in reads))


def check_same_answers(service: Server, peer: Server) -> None:
    for ours, theirs in [TRACK, BARE_TRACK]:
        shown, other = ask(service, ours)["data"], ask(peer, theirs)
        if any(shown[name] != other[name] for name in COLUMNS.split(",")):
            raise SystemExit(f"One track: the answers differ:\n{shown}\n{other}")
    page = ask(service, PAGE[0])
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(peer.url + PAGE[1].path) as answer:
        total, tracks = int(answer.headers["X-Total-Count"]), json.load(answer)
    names = [[track["name"] for track in each] for each in (page["data"], tracks)]
    if names[0] != names[1] or total != page["meta"]["pagination"]["totalCount"]:
        raise SystemExit(f"The page: the answers differ:\n{page}\n{total} {tracks}")


def load(script: Path, cluster: str) -> str:
    """Runs the script, which makes a database of its own. Gives that one's URL."""
    made = re.search(r"CREATE DATABASE (\w+)", script.read_text())
    if not made:
        raise SystemExit(f"{script} creates no database; it should be Chinook's script for PostgreSQL.")
    psql(f"{cluster}/postgres", f"DROP DATABASE IF EXISTS {made[1]}")
    command = ["psql", "--quiet", "--set=ON_ERROR_STOP=1", f"--file={script}", "--command=VACUUM ANALYZE"]
    subprocess.run([*command, f"{cluster}/postgres"], check=True, capture_output=True)
    return f"{cluster}/{made[1]}"


def platformatic(work: Path) -> Path:
    """Installs the peer, and gives the script that starts it."""
    folder = work / f"platformatic-{PLATFORMATIC}"
    if not (folder / "node_modules/@platformatic/db").exists():
        npm = ["npm", "install", "--engine-strict", "--ignore-scripts", f"--prefix={folder}"]
        if not shutil.which("npm") or subprocess.call([*npm, f"@platformatic/db@{PLATFORMATIC}"], stdout=sys.stderr):
            raise SystemExit("Platformatic DB could not be installed; it needs Node 22.19 or later, with npm.")
    return Path(shutil.copy(Path(__file__).with_name("platformatic.mjs"), folder))
