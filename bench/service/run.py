#!/usr/bin/env python3
"""Measures the generated books service beside its peers, and prints tables of Markdown.

Needs Linux, cargo and wrk; PostgreSQL 15 for some sections. docs/performance.md has the method.
"""

import argparse
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import builds
import chinook
import hosted
import pages
import peers
import pgbench
import replicas
import scaling
import sharing
import tenants
import tokens
import waiting
from workbench import Bench

SECTIONS: dict[str, Callable[[Bench], None]] = {
    "build": waiting.cold,
    "peers": peers.on_sqlite,
    "compound": peers.compound,
    "earlier": peers.earlier,
    "scans": scaling.scans,
    "import": scaling.imports,
    "imports": scaling.other_imports,
    "scale": scaling.tenfold,
    "pages": pages.indexed,
    "postgres": replicas.one_and_two,
    "pgbench": pgbench.one_book,
    "token": tokens.returning,
    "tenancy": tenants.tenancy,
    "search": sharing.search,
    "download": sharing.download,
    "serve": hosted.served,
    "existing": chinook.existing,
}


def file(name: str) -> Path:
    if not Path(name).is_file():
        raise argparse.ArgumentTypeError(f"{name} is no file")
    return Path(name).resolve()


def parse() -> argparse.Namespace:
    sections = "sections:\n" + "\n".join(f"  {name:10}{section.__doc__}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=sections, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--only", action="extend", nargs="+", choices=SECTIONS, metavar="SECTION", help="in this order (default all)")
    add("--build", action="extend", nargs="+", choices=waiting.BUILDS, help="for `build` (default all)")
    add("--against", metavar="REV|FILE", help="for `earlier`: a commit, or the binary of its books service")
    add("--chinook", type=file, help="for `existing`: the script of the Chinook database for PostgreSQL")
    add("--rounds", type=int, default=5, help="turns of each server (default 5)")
    add("--seconds", type=int, default=3, help="length of a turn (default 3)")
    add("--work", type=Path, default=builds.ROOT / "target/bench-service", help="keeps builds, peers and loaded data")
    for name, what in [("generator", "eads-gen"), ("service", "the books service"), ("baseline", "the baseline")]:
        add(f"--{name}", type=file, metavar="FILE", help=f"a binary of {what}, instead of building it")
    options = parser.parse_args()
    if not shutil.which("wrk"):
        parser.error("wrk is not installed; on Debian and Ubuntu, run `apt install wrk`")
    if min(options.rounds, options.seconds) < 1:
        parser.error("--rounds and --seconds must be at least 1")
    options.work = options.work.resolve()
    return options


def main() -> None:
    options, failed = parse(), []
    options.work.mkdir(parents=True, exist_ok=True)
    with ExitStack() as until_the_end:
        bench = Bench(options, until_the_end)
        for name in options.only or SECTIONS:
            started = time.monotonic()
            try:
                SECTIONS[name](bench)
            except (SystemExit, OSError, subprocess.CalledProcessError) as failure:
                print(f"\nFAILED {name}: {failure}", flush=True)
                failed.append(name)
            print(f"[{name} took {time.monotonic() - started:.0f} s]", file=sys.stderr)
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
