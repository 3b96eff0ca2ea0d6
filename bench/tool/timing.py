"""The time and the peak memory of whole processes, taken side by side."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from tables import median, ratio

# Redocly would otherwise report its use and look for updates, which is not the work to compare.
OFFLINE = {"REDOCLY_TELEMETRY": "off", "REDOCLY_SUPPRESS_UPDATE_NOTICE": "true"}


@dataclass(frozen=True)
class Sample:
    seconds: float
    mebibytes: float


@dataclass(frozen=True)
class Job:
    command: Sequence[str | Path]
    exit_code: int = 0
    output: Path | None = None
    """A folder that the command fills, and that is removed before each run."""

    def run(self) -> Sample:
        if self.output:
            shutil.rmtree(self.output, ignore_errors=True)
        with tempfile.NamedTemporaryFile("r") as usage, tempfile.TemporaryFile("w+") as log:
            # A child of Python would count Python's memory as its own peak.
            timed: list[str | Path] = ["time", "--quiet", "--format=%M", "--output", usage.name]
            timed.extend(self.command)
            started = time.perf_counter()
            ended = subprocess.run(timed, check=False, stdout=log, stderr=log, env=os.environ | OFFLINE)
            seconds = time.perf_counter() - started
            if ended.returncode != self.exit_code:
                log.seek(0)
                sys.exit(f"{log.read()[-4000:]}\n{self.command} exited with {ended.returncode}")
            return Sample(seconds, int(usage.read()) / 1024)


@dataclass(frozen=True)
class Race:
    """Two jobs that took turns, so that the machine's moods hit both alike."""

    rounds: Sequence[tuple[Sample, Sample]]

    @staticmethod
    def between(first: Job, second: Job, rounds: int) -> "Race":
        # The first round only fills the file cache.
        return Race([(first.run(), second.run()) for _ in range(rounds + 1)][1:])

    def cells(self) -> list[str]:
        """Each job's median, and the second's over the first's: for milliseconds, then for MiB."""
        return [*self._cells(lambda sample: sample.seconds * 1000), *self._cells(lambda sample: sample.mebibytes)]

    def _cells(self, measure: Callable[[Sample], float]) -> list[str]:
        first, second = ([measure(sample) for sample in side] for side in zip(*self.rounds, strict=True))
        return [median(first), median(second), ratio(second, first)]
