"""What the sections share: programs, loaded databases and a PostgreSQL cluster, all kept in the work folder."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any

import builds
from load import Pace
from servers import Server, postgres, psql, serve


class Database(StrEnum):
    SQLITE = "SQLite"
    POSTGRES = "PostgreSQL"


@dataclass(frozen=True)
class Program:
    """A command that takes a service's flags. Its name also names the data that is kept for it."""

    name: str
    command: Sequence[str | Path]

    def start(self, url: str, *flags: str | Path) -> AbstractContextManager[Server]:
        return serve(self.name, [*self.command, "--database-url", url, *flags, "--listen"])

    def digest(self) -> str:
        """Changes with the binary and the spec, either of which may change the tables."""
        parts = (part.read_bytes() if isinstance(part, Path) else part.encode() for part in self.command)
        return hashlib.sha256(b"".join(parts)).hexdigest()


class Bench:
    """Builds, loads and starts each thing when a section first asks for it."""

    def __init__(self, options: Namespace, until_the_end: ExitStack) -> None:
        self.options = options
        self.work: Path = options.work
        self.pace = Pace(options.rounds, options.seconds)
        self._until_the_end = until_the_end
        self._copies = count()

    @cached_property
    def generator(self) -> Path:
        return self.options.generator or builds.generator(self.work)

    @cached_property
    def service(self) -> Program:
        return Program("service", [self.options.service or builds.service(self.work, self.generator)])

    @cached_property
    def baseline(self) -> Path:
        return self.options.baseline or builds.baseline(self.work)

    @cached_property
    def cluster(self) -> str:
        """The URL of the PostgreSQL server, without a database."""
        return self._until_the_end.enter_context(postgres(self.work / "postgres"))

    def books(self) -> dict[str, Any]:
        """The document of the books API, to be changed and given to `served`."""
        return dict(json.loads(subprocess.check_output([self.generator, "bundle", builds.BOOKS, "--format=json"])))

    def served(self, name: str, document: dict[str, Any]) -> Program:
        """A document under `eads-gen serve`, which spares a build."""
        spec = self.work / f"{name}.json"
        spec.write_text(json.dumps(document))
        return Program(name, [self.generator, "serve", spec])

    @contextmanager
    def folder(self) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(dir=self.work) as folder:
            yield Path(folder)

    @contextmanager
    def running(self, program: Program, rows: Path, database: Database = Database.SQLITE) -> Iterator[Server]:
        with self.loaded(program, rows, database) as url, program.start(url) as server:
            yield server

    @contextmanager
    def loaded(self, program: Program, rows: Path, database: Database = Database.SQLITE) -> Iterator[str]:
        """The URL of a copy of the program's database with these rows, which the caller may change."""
        kept = self._kept(program, rows, database)
        stamp = kept / "digest"
        if not stamp.exists() or stamp.read_text() != program.digest():
            self.load(program, rows, database)
        if database is Database.SQLITE:
            with self.folder() as folder:
                shutil.copytree(kept, folder, dirs_exist_ok=True)
                # The first synced write would otherwise wait for the whole copy.
                with (folder / "books.db").open("rb") as file:
                    os.fsync(file.fileno())
                yield f"sqlite:{folder}/books.db"
        else:
            copy = f"copy{next(self._copies)}"
            self._create(copy, f'TEMPLATE "{kept.name}" STRATEGY FILE_COPY')
            yield f"{self.cluster}/{copy}"
            psql(f"{self.cluster}/postgres", f"DROP DATABASE {copy} WITH (FORCE)")

    def load(self, program: Program, rows: Path, database: Database) -> float:
        """Imports a file, or a folder of them, into a new database, which `loaded` then copies. Gives the seconds."""
        kept = self._kept(program, rows, database)
        shutil.rmtree(kept, ignore_errors=True)
        kept.mkdir(parents=True)
        url = f"sqlite:{kept}/books.db" if database is Database.SQLITE else self._create(kept.name)
        print(f"Importing {kept.name}", file=sys.stderr)
        files = sorted(rows.iterdir()) if rows.is_dir() else [rows]
        started = time.monotonic()
        subprocess.run([*program.command, "--database-url", url, "import", *files], check=True, stdout=sys.stderr)
        seconds = time.monotonic() - started
        if database is Database.POSTGRES:
            # Autovacuum would get to this within a minute, in the middle of some measurement.
            psql(url, "VACUUM ANALYZE")
        (kept / "digest").write_text(program.digest())
        return seconds

    def _kept(self, program: Program, rows: Path, database: Database) -> Path:
        return self.work / "loaded" / f"{program.name}-{rows.stem}-{database}"

    def _create(self, name: str, how: str = "") -> str:
        psql(f"{self.cluster}/postgres", f'DROP DATABASE IF EXISTS "{name}"', f'CREATE DATABASE "{name}" {how}')
        return f"{self.cluster}/{name}"
