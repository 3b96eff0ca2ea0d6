"""Takes one document at a time through the generator, Cargo and a running service."""

import json
import os
import re
import shutil
import subprocess
import time
import urllib.parse
import urllib.request
from enum import StrEnum
from pathlib import Path

from probe import Tally, probe

NAME = "corpus-service"
START_SECONDS = 60
SHOWN_LINES = 12


class Depth(StrEnum):
    """How far a document is taken."""

    GENERATE = "generate"
    CHECK = "check"
    LINT = "lint"  # clippy and rustdoc
    SERVE = "serve"


class Failure(Exception):
    """The document did not pass."""


class Stage:
    """One project folder that every document is built in, so that the support crate compiles once."""

    def __init__(self, generator: Path, work: Path) -> None:
        self.generator = generator
        self.fresh = work / "fresh"
        self.project = work / "project"
        self.generated = self.project / "src/generated"
        self.scratch = work / "run"
        self.target = Path(os.environ.get("CARGO_TARGET_DIR", work / "target")).resolve()
        work.mkdir(parents=True, exist_ok=True)

    def generate(self, spec: Path) -> tuple[int, int]:
        """Returns how many types were written, and how many schemas fell back to untyped."""
        shutil.rmtree(self.fresh, ignore_errors=True)
        flags = ["--spec", str(spec), "--out", str(self.fresh), "--name", NAME]
        output = run([str(self.generator), "new", *flags, "--allow-violations"], self.fresh.parent)
        code = "".join(file.read_text() for file in self.fresh.glob("src/generated/dto/*.rs"))
        types = re.findall(r"^pub (?:struct|enum|type) ", code, re.MULTILINE)
        return len(types), count_untyped(output)

    def verify(self, depth: Depth) -> Tally:
        if depth is Depth.GENERATE:
            return Tally()
        mirror(self.fresh, self.project)
        if depth is Depth.CHECK:
            self.cargo("check")
        elif depth is Depth.LINT:
            self.cargo("clippy", "--no-deps")
            self.cargo("doc", "--no-deps", "--lib")
        else:
            self.cargo("build")
            return self.serve()
        return Tally()

    def cargo(self, *command: str) -> None:
        settings = {
            "CARGO_TARGET_DIR": str(self.target),
            "CARGO_INCREMENTAL": "0",
            "CARGO_PROFILE_DEV_DEBUG": "false",
        }
        output = run(["cargo", *command, "--quiet", "--message-format=short"], self.project, settings)
        if "warning" in output:
            raise Failure(excerpt(f"cargo {command[0]} warned", output))

    def serve(self) -> Tally:
        shutil.rmtree(self.scratch, ignore_errors=True)
        self.scratch.mkdir()
        log = self.scratch / "log"
        binary = self.target / "debug" / NAME
        command = [str(binary), "--listen=127.0.0.1:0", "--no-auth", "--database-url=sqlite:data"]
        with (
            log.open("w") as output,
            subprocess.Popen(command, cwd=self.scratch, stdout=output, stderr=output) as service,
        ):
            try:
                origin = wait_for_origin(service, log)
                self.compare_document(origin)
                return probe(self.generated, origin.removeprefix("http://"), self.base_path())
            finally:
                service.kill()

    def base_path(self) -> str:
        found = re.search(r'base_path: "(.*)",', (self.generated / "api.rs").read_text())
        return found[1] if found else ""

    def compare_document(self, origin: str) -> None:
        expected = json.loads((self.generated / "openapi.json").read_text())
        base_path = self.base_path()
        # An operation that the document declares at the base path has the better claim to it.
        is_taken = "get" in expected.get("paths", {}).get(base_path or "/", {})
        path = f"{base_path}/_docs/openapi.json" if is_taken else base_path
        url = origin + urllib.parse.quote(path, safe="/%:@$,;=+")
        try:
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with direct.open(url, timeout=START_SECONDS) as response:
                served = json.load(response)
        except (OSError, ValueError) as error:
            raise Failure(f"GET {url}: {error}") from error
        if any(served.get(part) != expected.get(part) for part in ("info", "paths", "components")):
            raise Failure(f"GET {url} is not the document")


def run(command: list[str], folder: Path, settings: dict[str, str] | None = None) -> str:
    environment = os.environ | (settings or {})
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise Failure(excerpt(f"{Path(command[0]).name} exited with {done.returncode}", done.stderr))
    return done.stdout + done.stderr


def excerpt(headline: str, output: str) -> str:
    return "\n    ".join([headline, *output.splitlines()[:SHOWN_LINES]])


def count_untyped(output: str) -> int:
    """A long report shows a few warnings of each rule, and then a table of how many there are."""
    row = re.search(r"^ *(\d+) +warning +untyped-schema ", output, re.MULTILINE)
    return int(row[1]) if row else output.count("warning[untyped-schema]")


def mirror(source: Path, destination: Path) -> None:
    """Writes only the files that differ, since Cargo goes by their times."""
    wanted = {file.relative_to(source) for file in source.rglob("*") if file.is_file()}
    for file in [file for file in destination.rglob("*") if file.is_file()]:
        if file.relative_to(destination) not in wanted and file.name != "Cargo.lock":
            file.unlink()
    for path in wanted:
        old, new = destination / path, (source / path).read_bytes()
        if not old.exists() or old.read_bytes() != new:
            old.parent.mkdir(parents=True, exist_ok=True)
            old.write_bytes(new)


def wait_for_origin(service: subprocess.Popen[bytes], log: Path) -> str:
    deadline = time.monotonic() + START_SECONDS
    while service.poll() is None and time.monotonic() < deadline:
        if found := re.search(r"listening.*?(http://127\.0\.0\.1:\d+)", log.read_text()):
            return found[1]
        time.sleep(0.02)
    raise Failure(excerpt("the service did not start", log.read_text()))
