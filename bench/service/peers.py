"""The books service beside other programs that answer the same requests."""

from pathlib import Path

import builds
import pocketbase
import workloads
from dataset import USUAL
from load import cpu, rates
from servers import serve
from tables import beside, median, table
from workbench import Bench, Program


def on_sqlite(bench: Bench) -> None:
    """The service, the hand-written baseline and PocketBase on SQLite."""
    peer_program = pocketbase.install(bench.work)
    with (
        bench.folder() as folder,
        bench.loaded(bench.service, USUAL.file_in(bench.work)) as url,
        bench.service.start(url) as service,
        serve("baseline", [bench.baseline, url.removeprefix("sqlite:")]) as baseline,
        pocketbase.start(peer_program, folder, USUAL) as peer,
    ):
        memory = dict.fromkeys([service, baseline, peer], 0.0)

        def row(workload: workloads.Workload) -> list[str]:
            workload.check_same_answers(service, baseline, peer)
            contenders = [(service, workload.service), (peer, workload.pocketbase)]
            contenders += [(baseline, workload.baseline)] if workload.baseline else []
            samples = bench.pace.side_by_side(*contenders)
            memory.update({server: max(memory[server], server.memory_mib()) for server in memory})
            ours, theirs, *by_hand = map(rates, samples)
            against = beside(ours, by_hand[0]) if by_hand else ["", ""]
            return [workload.name, median(cpu(samples[0])), median(ours), *against, *beside(ours, theirs)]

        headings = ["Request", "µs of CPU", "Service", "Baseline", "Ratio", "PocketBase", "Ratio"]
        table("Requests a second on SQLite", headings, map(row, workloads.of(USUAL)))
        sizes = ([server.name, f"{mib:.0f}"] for server, mib in memory.items())
        table("Memory, without the database's mapped pages", ["Server", "MiB"], sizes)


def compound(bench: Bench) -> None:
    """The filtered and sorted page with a compound index in the spec, beside the baseline without it and with it."""
    document, rows = bench.books(), USUAL.file_in(bench.work)
    book = document["components"]["schemas"]["Book"]
    book["x-eads-index"] = [["yearPublished", "title"]]
    book["allOf"][-1]["properties"]["yearPublished"]["maxLength"] = 4
    program, (request, by_hand) = bench.served("compound", document), workloads.YEAR
    with (
        bench.loaded(program, rows) as indexed,
        bench.loaded(bench.service, rows) as plain,
        program.start(indexed) as service,
        serve("baseline", [bench.baseline, plain.removeprefix("sqlite:")]) as without,
        serve("baseline", [bench.baseline, indexed.removeprefix("sqlite:")]) as alike,
    ):
        contenders = [(service, request), (without, by_hand), (alike, by_hand)]
        workloads.check_same_data(*contenders)
        ours, slower, faster = bench.pace.rates(*contenders)
        headings = ["Request", "Service", "Baseline without the index", "Ratio", "Baseline with it", "Ratio"]
        row = [workloads.YEAR_NAME, median(ours), *beside(ours, slower), *beside(ours, faster)]
        table("Requests a second with an index on the year and the title", headings, [row])


def earlier(bench: Bench) -> None:
    """The service beside that of an earlier commit, which --against names."""
    against = bench.options.against
    if not against:
        print("\nSKIPPED the earlier service: name a commit or a binary with --against.")
        return
    binary = Path(against).resolve() if Path(against).is_file() else builds.service_at(bench.work, against)
    rows = USUAL.file_in(bench.work)
    with bench.running(bench.service, rows) as now, bench.running(Program("earlier", [binary]), rows) as then:

        def row(workload: workloads.Workload) -> list[str]:
            ours, theirs = bench.pace.rates((now, workload.service), (then, workload.service))
            return [workload.name, median(ours), *beside(ours, theirs)]

        headings = ["Request", "Service", "Earlier", "Ratio"]
        table(f"Requests a second beside {against}", headings, map(row, workloads.of(USUAL)))
