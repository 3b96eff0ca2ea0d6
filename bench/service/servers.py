"""Servers on loopback, each of which lives as long as its `with` block."""

import json
import os
import re
import shutil
import socket
import statistics
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http import HTTPStatus
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

START_SECONDS = 30


@dataclass(frozen=True)
class Server:
    name: str
    url: str
    pid: int

    def get(self, path: str) -> dict[str, Any]:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(self.url + path) as answer:
            return dict(json.load(answer))

    def latency_ms(self, path: str) -> float:
        """The median of the requests of a fifth of a second, at least three, one after the other."""
        times: list[float] = []
        with closing(HTTPConnection(self.url.removeprefix("http://"))) as connection:
            while len(times) < 3 or sum(times) < 0.2:
                started = time.perf_counter()
                connection.request("GET", path)
                answer = connection.getresponse()
                body = answer.read()
                times.append(time.perf_counter() - started)
                if answer.status != HTTPStatus.OK:
                    raise SystemExit(f"{self.name} failed on {path}:\n{body.decode()}")
        return statistics.median(times) * 1e3

    def cpu_seconds(self) -> float:
        after_name = Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()
        user, system = after_name[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def wait_until_idle(self) -> None:
        before = -1.0
        while (now := self.cpu_seconds()) > before:
            before = now
            time.sleep(0.05)

    def memory_mib(self) -> float:
        """What is resident, apart from the mapped pages of a SQLite file."""
        mappings = re.split(r"\n(?=[0-9a-f]+-)", Path(f"/proc/{self.pid}/smaps").read_text())
        own = (text for text in mappings if not text.splitlines()[0].endswith(".db"))
        return sum(int(re.findall(r"\nRss: +(\d+)", text)[0]) for text in own) / 1024


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def serve(name: str, command: Sequence[str | Path]) -> Iterator[Server]:
    """Runs a command whose last argument is to be the address. Its log goes to a file."""
    port = free_port()
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen([*command, f"127.0.0.1:{port}"], stdout=log, stderr=log) as process,
    ):
        try:
            deadline = time.monotonic() + START_SECONDS
            while not listens(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise SystemExit(f"{name} did not start:\n{log.read().decode()}")
                time.sleep(0.005)
            yield Server(name, f"http://127.0.0.1:{port}", process.pid)
        finally:
            process.terminate()


def listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def postgres(folder: Path) -> Iterator[str]:
    """A cluster with PostgreSQL's default settings, which stays in the folder. Gives its URL, without a database."""
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = shutil.which("initdb") or (installed[-1] if installed else None)
    if not initdb:
        raise SystemExit("PostgreSQL is not installed: install it, or leave its sections out.")
    programs, port = Path(initdb).resolve().parent, free_port()
    # The server refuses to run as root.
    user = "postgres" if os.getuid() == 0 else None
    folder.mkdir(exist_ok=True)
    if user:
        shutil.chown(folder, user)
        if subprocess.call(["test", "-w", folder], user=user):
            raise SystemExit(f"The user {user} cannot reach {folder}: name another folder with --work.")

    def run(program: str, *arguments: str) -> None:
        command = [str(programs / program), "-D", f"{folder}/data", *arguments]
        subprocess.run(command, check=True, user=user, cwd=folder, stdout=subprocess.DEVNULL)

    if not (folder / "data").exists():
        run("initdb", "--auth=trust", "--username=bench", "--encoding=UTF8")
    run("pg_ctl", "start", "-l", f"{folder}/log", "-o", f"-h 127.0.0.1 -p {port} -k ''")
    try:
        yield f"postgres://bench@127.0.0.1:{port}"
    finally:
        run("pg_ctl", "stop", "--mode=fast")


def psql(url: str, *statements: str) -> None:
    commands = (f"--command={statement}" for statement in ["SET client_min_messages = warning", *statements])
    subprocess.run(["psql", "--quiet", "--set=ON_ERROR_STOP=1", *commands, url], check=True, stdout=subprocess.DEVNULL)
