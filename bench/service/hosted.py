"""`eads-gen serve` beside the compiled service."""

import time

import builds
import workloads
from dataset import USUAL
from servers import serve
from tables import beside, median, table
from workbench import Bench, Program

STARTS = 11


def served(bench: Bench) -> None:
    """`eads-gen serve` beside the compiled service, and how soon it answers."""
    program, rows = Program("served", [bench.generator, "serve", builds.BOOKS]), USUAL.file_in(bench.work)
    with bench.running(bench.service, rows) as compiled, bench.running(program, rows) as hosted:

        def row(workload: workloads.Workload) -> list[str]:
            ours, theirs = bench.pace.rates((hosted, workload.service), (compiled, workload.service))
            return [workload.name, median(ours), *beside(ours, theirs)]

        reads = (workload for workload in workloads.of(USUAL) if workload.baseline)
        table("Requests a second under serve", ["Request", "Served", "Compiled", "Ratio"], map(row, reads))

    def first_answer_ms() -> float:
        started = time.monotonic()
        with serve(program.name, [*program.command, "--listen"]) as server:
            server.get("/v1/books")
            return (time.monotonic() - started) * 1e3

    times = [first_answer_ms() for _ in range(STARTS)]
    print(f"\nThe first answer comes {median(times)} ms after the start ({min(times):.0f}–{max(times):.0f}).")
