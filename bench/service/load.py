"""Load from wrk, and what it costs a server."""

import json
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from servers import Server
from tables import Rounds

CONNECTIONS = 32
SCRIPT = Path(__file__).with_name("load.lua")

Contender = TypeVar("Contender")
Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Request:
    """A path and, for a POST, a body. In both, `{id}` is a number from 1 to `ids`."""

    path: str
    ids: int = 1
    body: str | None = None
    tokens: Path | None = None
    """A file with a bearer token on each line. The requests use them in turn."""


@dataclass(frozen=True)
class Sample:
    """The outcome of one run of wrk."""

    per_second: float
    p99_ms: float
    cpu_us: float
    """The server's processor time for each request."""


class Load:
    """A run of wrk that is under way."""

    def __init__(self, server: Server, request: Request, seconds: int, connections: int = CONNECTIONS) -> None:
        self.server = server
        self.request = request
        self.cpu_before = server.cpu_seconds()
        options = ["-t1", f"-c{connections}", f"-d{seconds}s", "--timeout=30s", f"-s{SCRIPT}"]
        arguments = [request.path, str(request.ids), request.body or "", str(request.tokens or "")]
        self.wrk = subprocess.Popen(["wrk", *options, server.url, "--", *arguments], stdout=subprocess.PIPE, text=True)

    def finish(self) -> Sample:
        """Waits for the end. A single failed request fails the benchmark."""
        output, _ = self.wrk.communicate()
        cpu = self.server.cpu_seconds() - self.cpu_before
        summary = json.loads(output.splitlines()[-1]) if self.wrk.returncode == 0 else None
        if not summary or summary["failures"] or not summary["requests"]:
            raise SystemExit(f"{self.server.name} failed under {self.request}:\n{output}")
        return Sample(
            per_second=summary["requests"] / summary["microseconds"] * 1e6,
            p99_ms=summary["p99"] / 1e3,
            cpu_us=cpu / summary["requests"] * 1e6,
        )


@dataclass(frozen=True)
class Pace:
    """How often each server takes its turn, and for how long."""

    rounds: int
    seconds: int

    def in_turns(self, measure: Callable[[Contender], Outcome], contenders: Sequence[Contender]) -> list[list[Outcome]]:
        """The outcomes of each contender. They take turns, so that noise falls on all alike."""
        rounds = [[measure(contender) for contender in contenders] for _ in range(self.rounds)]
        return [list(outcomes) for outcomes in zip(*rounds, strict=True)]

    def side_by_side(self, *contenders: tuple[Server, Request]) -> list[list[Sample]]:
        return self.in_turns(lambda contender: self.run(*contender), contenders)

    def rates(self, *contenders: tuple[Server, Request]) -> list[Rounds]:
        """The requests a second of each."""
        return [rates(samples) for samples in self.side_by_side(*contenders)]

    def latencies(self, *contenders: tuple[Server, str]) -> Sequence[Rounds]:
        """The milliseconds that each takes for its path, with one request at a time."""
        return self.in_turns(lambda contender: Server.latency_ms(*contender), contenders)

    def run(self, server: Server, request: Request) -> Sample:
        sample = Load(server, request, self.seconds).finish()
        # What wrk left unanswered must not run into the next contender's turn.
        server.wait_until_idle()
        return sample


def rates(samples: Sequence[Sample]) -> Rounds:
    return [sample.per_second for sample in samples]


def cpu(samples: Sequence[Sample]) -> Rounds:
    return [sample.cpu_us for sample in samples]
