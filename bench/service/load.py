"""Load from wrk, and what it costs a server."""

import json
import statistics
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from servers import Server

CONNECTIONS = 32
SCRIPT = Path(__file__).with_name("load.lua")


@dataclass(frozen=True)
class Request:
    """A path and, for a POST, a body. In both, `{id}` is a number from 1 to `ids`."""

    path: str
    ids: int = 1
    body: str | None = None


@dataclass(frozen=True)
class Sample:
    """The outcome of one run of wrk."""

    per_second: float
    p99_ms: float
    cpu_us: float
    """The server's processor time for each request."""

    @staticmethod
    def together(samples: Sequence["Sample"]) -> "Sample":
        """Of servers that ran at the same time."""
        return Sample(
            per_second=sum(sample.per_second for sample in samples),
            p99_ms=max(sample.p99_ms for sample in samples),
            cpu_us=statistics.mean(sample.cpu_us for sample in samples),
        )


class Load:
    """A run of wrk that is under way."""

    def __init__(self, server: Server, request: Request, seconds: int, connections: int = CONNECTIONS) -> None:
        self.server = server
        self.request = request
        self.cpu_before = server.cpu_seconds()
        options = ["-t1", f"-c{connections}", f"-d{seconds}s", "--timeout=30s", f"-s{SCRIPT}"]
        arguments = [request.path, str(request.ids), *filter(None, [request.body])]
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

    def side_by_side(self, *contenders: tuple[Server, Request]) -> list[list[Sample]]:
        """The samples of each contender. They take turns, so that noise falls on all alike."""
        rounds = [[self.run(server, request) for server, request in contenders] for _ in range(self.rounds)]
        return [list(samples) for samples in zip(*rounds, strict=True)]

    def run(self, server: Server, request: Request) -> Sample:
        sample = Load(server, request, self.seconds).finish()
        # What wrk left unanswered must not run into the next contender's turn.
        server.wait_until_idle()
        return sample


def median(samples: Sequence[Sample], figure: Callable[[Sample], float]) -> float:
    return statistics.median(map(figure, samples))


def rate(samples: Sequence[Sample]) -> str:
    return f"{median(samples, lambda sample: sample.per_second):,.0f}"


def ratio(samples: Sequence[Sample], others: Sequence[Sample]) -> str:
    """The median, over the rounds, of how many times the others' rate the samples have."""
    pairs = zip(samples, others, strict=True)
    return f"{statistics.median(a.per_second / b.per_second for a, b in pairs):.2f}"
