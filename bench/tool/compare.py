#!/usr/bin/env python3
"""Compares eads-gen with its peers, and with itself on a larger document. Prints Markdown.

Needs cargo, npm, Java and GNU time. The first run downloads the peers.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from documents import write_versions
from tables import table
from timing import Job, Race

ROOT = Path(__file__).resolve().parents[2]
BOOKS = ROOT / "specs/books.yaml"
NPM_PACKAGES = ["@redocly/cli@2.83.0", "@octokit/openapi@24.0.0"]
PYPI_PACKAGE = "openapi-generator-cli==7.26.0"
SIZES = (50, 500)
FINDINGS = 1


def call(*command: str | Path) -> None:
    subprocess.run(command, check=True, cwd=ROOT, stdout=sys.stderr)


def build() -> Path:
    command = ["cargo", "build", "--release", "--message-format=json-render-diagnostics"]
    messages = subprocess.check_output(command, cwd=ROOT, text=True).splitlines()
    return next(Path(path) for line in messages if (path := json.loads(line).get("executable")))


def install(peers: Path) -> None:
    if not (peers / "node_modules").exists():
        call("npm", "install", "--prefix", peers, "--ignore-scripts", "--no-audit", *NPM_PACKAGES)
    if not (peers / "python").exists():
        call(sys.executable, "-m", "pip", "install", "--target", peers / "python", PYPI_PACKAGE)


def new(tool: Path, spec: Path, out: Path, *flags: str) -> Job:
    return Job([tool, "new", "--spec", spec, "--out", out, *flags], output=out)


def against_peers(tool: Path, peers: Path, work: Path) -> dict[str, tuple[Job, Job]]:
    github = peers / "node_modules/@octokit/openapi/generated/api.github.com.json"
    redocly = peers / "node_modules/.bin/redocly"
    jar = peers / "python/openapi_generator_cli/openapi-generator.jar"
    out = work / "rust-axum"
    return {
        "`lint` of GitHub's description, against Redocly CLI": (
            Job([tool, "lint", github], exit_code=FINDINGS),
            Job([redocly, "lint", github], exit_code=FINDINGS),
        ),
        "`new` from `books.yaml`, against openapi-generator's `rust-axum`": (
            new(tool, BOOKS, work / "books"),
            Job(
                ["java", "-jar", jar, "generate", "-g", "rust-axum", "-i", BOOKS, "-o", out],
                output=out,
            ),
        ),
    }


def against_itself(tool: Path, work: Path) -> dict[str, tuple[Job, Job]]:
    new(tool, BOOKS, work / "books").run()
    books = json.loads((work / "books/src/generated/openapi.json").read_text())

    def jobs(size: int) -> dict[str, Job]:
        old, successor = write_versions(books, size, work)
        return {
            "`lint`": Job([tool, "lint", old]),
            "`new`": new(tool, old, work / str(size)),
            "`diff`": Job([tool, "diff", old, successor], exit_code=FINDINGS),
        }

    small, large = map(jobs, SIZES)
    return {name: (small[name], large[name]) for name in small}


def print_table(title: str, sides: tuple[str, str], races: dict[str, tuple[Job, Job]], rounds: int) -> None:
    columns = [column for unit in ("ms", "MiB") for column in (*(f"{side}, {unit}" for side in sides), "Ratio")]
    table(title, ["Job", *columns], ([name, *Race.between(*jobs, rounds).cells()] for name, jobs in races.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["peers", "growth"], help="run one of the two parts")
    parser.add_argument("--rounds", type=int, default=7, help="runs of each job")
    parser.add_argument("--binary", type=Path, help="an eads-gen to measure, instead of building")
    parser.add_argument("--peers", type=Path, default=ROOT / "target/peers", help="where the peers are kept")
    options = parser.parse_args()
    tool = options.binary.resolve() if options.binary else build()
    with tempfile.TemporaryDirectory() as folder:
        if options.only != "growth":
            peers = options.peers.resolve()
            install(peers)
            races = against_peers(tool, peers, Path(folder))
            print_table("Time and peak memory beside peers", ("eads-gen", "Peer"), races, options.rounds)
        if options.only != "peers":
            small, large = (f"{size} resources" for size in SIZES)
            races = against_itself(tool, Path(folder))
            print_table("Time and peak memory on a larger document", (small, large), races, options.rounds)


if __name__ == "__main__":
    main()
