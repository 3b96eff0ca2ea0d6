"""The service with more rows, and beside slow queries."""

from collections.abc import Callable
from pathlib import Path

import workloads
from dataset import TENFOLD, USUAL, Dataset
from load import Load, Sample, rates
from tables import median, ratio, table
from workbench import Bench, Database

SCANS = (0, 1, 4)
SIZES = [f"{dataset.book_count:,} books" for dataset in (USUAL, TENFOLD)]


def imports(bench: Bench) -> None:
    """`import` at both sizes. Later sections use what it loaded."""
    time_import(bench, "JSON", Dataset.file_in, Database.SQLITE)


def other_imports(bench: Bench) -> None:
    """The same from CSV, and into PostgreSQL."""
    time_import(bench, "CSV", Dataset.sheets_in, Database.SQLITE)
    time_import(bench, "JSON", Dataset.file_in, Database.POSTGRES)


def time_import(bench: Bench, form: str, written: Callable[[Dataset, Path], Path], database: Database) -> None:
    inputs = [written(dataset, bench.work) for dataset in (USUAL, TENFOLD)]
    few, many = bench.pace.in_turns(lambda rows: bench.load(bench.service, rows, database), inputs)
    row = [database, median(few), median(many), ratio(many, few)]
    table(f"Seconds for `import` of {form}", ["Database", *SIZES, "Times slower"], [row])


def tenfold(bench: Bench) -> None:
    """The same requests at ten times the rows."""
    with (
        bench.running(bench.service, USUAL.file_in(bench.work)) as usual,
        bench.running(bench.service, TENFOLD.file_in(bench.work)) as larger,
    ):

        def row(small: workloads.Workload, large: workloads.Workload) -> list[str]:
            few, many = bench.pace.rates((usual, small.service), (larger, large.service))
            return [small.name, median(few), median(many), ratio(few, many)]

        def timed(name: str, small: str, large: str) -> list[str]:
            few, many = bench.pace.latencies((usual, small), (larger, large))
            return [name, median(few), median(many), ratio(many, few)]

        small, large = workloads.varied(USUAL), workloads.varied(TENFOLD)
        headings = ["Request", *SIZES, "Times slower"]
        table(
            "Milliseconds for other reads, one at a time", headings, map(timed, small, small.values(), large.values())
        )
        table("Requests a second at ten times the rows", headings, map(row, workloads.of(USUAL), workloads.of(TENFOLD)))
        print(f"\nThe larger service holds {larger.memory_mib():.0f} MiB.")


def scans(bench: Bench) -> None:
    """Reads of one book while other clients keep scanning the table."""
    with bench.running(bench.service, USUAL.file_in(bench.work)) as service:
        item, seconds = workloads.of(USUAL)[0].service, bench.pace.seconds

        def among(scanners: int) -> Sample:
            scan = Load(service, workloads.SCAN, seconds, scanners) if scanners else None
            sample = bench.pace.run(service, item)
            if scan:
                scan.finish()
            return sample

        rows = [
            [str(scanners), median(rates(samples)), median([sample.p99_ms for sample in samples])]
            for scanners, samples in zip(SCANS, bench.pace.in_turns(among, SCANS), strict=True)
        ]
        title = f"Reads of one book during scans of {service.latency_ms(workloads.SCAN.path):.0f} ms each"
        table(title, ["Scans at once", "Requests a second", "99th percentile, ms"], rows)
        print(f"\nAfterwards the service holds {service.memory_mib():.0f} MiB.")
