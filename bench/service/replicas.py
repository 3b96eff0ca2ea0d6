"""The books service on PostgreSQL."""

from collections.abc import Sequence

import workloads
from dataset import USUAL
from load import CONNECTIONS, Load
from servers import Server
from tables import median, ratio, table
from workbench import Bench, Database


def one_and_two(bench: Bench) -> None:
    """One and two replicas on PostgreSQL, with the same number of connections in all."""
    with (
        bench.loaded(bench.service, USUAL.file_in(bench.work), Database.POSTGRES) as url,
        bench.service.start(url) as first,
        bench.service.start(url) as second,
    ):

        def row(workload: workloads.Workload) -> list[str]:
            def together(servers: Sequence[Server]) -> float:
                share = CONNECTIONS // len(servers)
                loads = [Load(server, workload.service, bench.pace.seconds, share) for server in servers]
                return sum(load.finish().per_second for load in loads)

            one, two = bench.pace.in_turns(together, [[first], [first, second]])
            return [workload.name, median(one), median(two), ratio(two, one)]

        timed = ([name, median(*bench.pace.latencies((first, path)))] for name, path in workloads.varied(USUAL).items())
        table("Other reads on PostgreSQL, one at a time", ["Request", "ms"], timed)
        headings = ["Request", "One replica", "Two replicas", "Ratio"]
        table("Requests a second on PostgreSQL", headings, map(row, workloads.of(USUAL)))
