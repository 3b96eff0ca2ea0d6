"""The Chinook database on PostgreSQL, with Platformatic DB and pgbench to read it."""

import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from load import CONNECTIONS, Request
from servers import psql, serve
from tables import beside, median, table
from workbench import Bench, Program
from workloads import ask

PLATFORMATIC = "3.67.0"
TRACKS = 3503

TRACK = (Request("/v1/tracks/{id}", TRACKS), Request("/track/{id}", TRACKS))
PAGE = (
    Request("/v1/tracks?filters=genre.id%3D%3D1&sort=-milliseconds&limit=20"),
    Request("/track?where.genreId.eq=1&orderby.milliseconds=desc&limit=20&totalCount=true"),
)
"""Each for the service, and for Platformatic DB."""

JOIN = f"""\\set id random(1, {TRACKS})
SELECT t.*, a.title, m.name, g.name,
    (SELECT count(*) FROM invoice_line WHERE track_id = t.track_id),
    (SELECT count(*) FROM playlist_track WHERE track_id = t.track_id)
FROM track t LEFT JOIN album a USING (album_id) LEFT JOIN media_type m USING (media_type_id)
LEFT JOIN genre g USING (genre_id) WHERE t.track_id = :id
"""
"""All that the service shows of a track."""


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
            if ask(service, TRACK[0])["data"]["name"] != ask(peer, TRACK[1])["name"]:
                raise SystemExit("One track: the answers differ")
            turns: list[Callable[[], float]] = [
                lambda: bench.pace.run(service, TRACK[0]).per_second,
                lambda: bench.pace.run(peer, TRACK[1]).per_second,
                lambda: pgbench(url, bench.pace.seconds),
            ]
            ours, theirs, direct = bench.pace.in_turns(lambda turn: turn(), turns)
            track = ["One track", median(ours), *beside(ours, theirs), *beside(ours, direct)]
            ours_paged, theirs_paged = bench.pace.rates((service, PAGE[0]), (peer, PAGE[1]))
            page = ["A sorted, filtered page", median(ours_paged), *beside(ours_paged, theirs_paged), "", ""]
            headings = ["Request", "Service", "Platformatic DB", "Ratio", "pgbench", "Ratio"]
            table("Requests a second on Chinook in PostgreSQL", headings, [track, page])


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


def pgbench(url: str, seconds: int) -> float:
    """Its transactions a second."""
    command = ["pgbench", "--no-vacuum", "-Mprepared", f"-c{CONNECTIONS}", f"-T{seconds}", "-f-", url]
    output = subprocess.run(command, input=JOIN, check=True, capture_output=True, text=True).stdout
    return float(re.findall(r"tps = ([\d.]+)", output)[0])
