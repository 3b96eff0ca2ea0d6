"""How long a user waits for cargo. Each build starts from nothing but its downloads."""

import resource
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import builds
from tables import number, table
from workbench import Bench, Program

EDITS = 5
EDITED_HANDLERS = """
use eads_runtime::{Context, Error, Result};

use super::App;
use crate::generated::books::{Handlers, stored};

impl Handlers for App {
    async fn delete_book(&self, cx: &mut Context, id: &str) -> Result<()> {
        if id == "{edit}" {
            return Err(Error::forbidden("This one stays."));
        }
        stored::delete_book(cx, id).await
    }
}
"""

Timing = tuple[str, float, float]
"""What was built, its seconds, and its seconds of processor time."""


def timed(project: Path, target: Path, *arguments: str | Path) -> tuple[float, float]:
    def clocks() -> tuple[float, float]:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.monotonic(), children.ru_utime + children.ru_stime

    builds.cargo(project, "fetch")
    before = clocks()
    builds.cargo(project, *arguments, target=target)
    after = clocks()
    return after[0] - before[0], after[1] - before[1]


def install(bench: Bench, folder: Path) -> Iterator[Timing]:
    arguments: list[str | Path] = ["install", "--locked", "--path=.", "--force", "--root", bench.work]
    yield "`cargo install` of eads-gen", *timed(builds.ROOT, folder, *arguments)
    bench.generator = bench.work / "bin/eads-gen"


def release(bench: Bench, folder: Path) -> Iterator[Timing]:
    builds.generate(folder / "books-api", bench.generator)
    yield "Release, both databases", *timed(folder / "books-api", folder / "target", "build", "--release")
    (bench.work / "bin").mkdir(exist_ok=True)
    bench.service = Program("service", [Path(shutil.copy(folder / "target/release/books-api", bench.work / "bin"))])


def debug(name: str, flags: list[str], bench: Bench, folder: Path) -> Iterator[Timing]:
    project, target = folder / "books-api", folder / "target"
    builds.generate(project, bench.generator, *flags)
    yield f"Debug, {name}", *timed(project, target, "build")
    rebuilds = []
    for edit in range(EDITS):
        (project / "src/handlers/books.rs").write_text(EDITED_HANDLERS.replace("{edit}", str(edit)))
        rebuilds.append(timed(project, target, "build"))
    seconds, processor = map(statistics.median, zip(*rebuilds, strict=True))
    yield "The same after an edit to a handler", seconds, processor


BUILDS: dict[str, Callable[[Bench, Path], Iterator[Timing]]] = {
    "install": install,
    "release": release,
    "sqlite": partial(debug, "SQLite alone", ["--database=sqlite"]),
    "postgres": partial(debug, "PostgreSQL alone", ["--database=postgres"]),
    "both": partial(debug, "both databases", []),
}


def cold(bench: Bench) -> None:
    """The builds that --build names. Later sections use the binaries of `install` and `release`."""

    def rows() -> Iterator[list[str]]:
        for name in bench.options.build or BUILDS:
            # Outside the checkout, where no cargo configuration of the checkout's applies.
            with tempfile.TemporaryDirectory() as folder:
                for what, seconds, processor in BUILDS[name](bench, Path(folder)):
                    yield [what, number(seconds), number(processor)]

    table("The wait for a build", ["Build", "Seconds", "Seconds of CPU"], rows())
