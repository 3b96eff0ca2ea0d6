"""An API of many tenants, once under a rule and once without."""

import json
import random
import subprocess
from pathlib import Path

from dataset import words
from load import Request
from tables import beside, median, table
from workbench import Bench, Database, Program
from workloads import check_same_data

TENANTS = 1_000
ROWS = 1_000_000
TENANT = "7"

ITEM = Request(f"/v1/assets/{TENANT}-{{id}}", ROWS // TENANTS)
READS = {
    "One asset": (ITEM, ITEM),
    "First page of 20, with the total": (Request("/v1/assets"), Request(f"/v1/assets?filters=org.id%3D%3D{TENANT}")),
}
"""Each under the rule, and with the tenant as a plain filter."""


def tenancy(bench: Bench) -> None:
    """Reads under a tenant rule, beside the same reads with the tenant as a plain filter."""
    guarded, plain = programs(bench)
    for database in Database:
        with (
            bench.loaded(plain, rows(bench.work), database) as url,
            guarded.start(url, "--no-auth", "--claims", json.dumps({"org": TENANT})) as ruled,
            plain.start(url) as filtered,
        ):
            lines = []
            for name, (own, asked) in READS.items():
                check_same_data((ruled, own), (filtered, asked))
                ours, theirs = bench.pace.rates((ruled, own), (filtered, asked))
                lines.append([name, median(ours), *beside(ours, theirs)])
            table(f"Requests a second of one tenant on {database}", ["Request", "Rule", "Filter", "Ratio"], lines)


def programs(bench: Bench) -> tuple[Program, Program]:
    """The guarded API, and the open one."""
    with bench.folder() as folder:
        spec, shorthand = folder / "plain.json", ["Org name:string!", "Asset name:string! org:Org!"]
        subprocess.run([bench.generator, "init", "--out", spec, *shorthand], check=True, capture_output=True)
        document = json.loads(spec.read_text())
    plain = bench.served("open", document)
    for schema, tenant in [("Org", "row.id"), ("Asset", "row.org.id")]:
        document["components"]["schemas"][schema]["x-eads-access"] = {"read": f"{tenant} == claims.org"}
    return bench.served("guarded", document), plain


def rows(folder: Path) -> Path:
    """The tenants take turns, so that each one's rows are spread over the table."""
    file, chance = folder / "tenants.json", random.Random(3)
    if file.exists():
        return file
    orgs = [{"id": str(number), "name": words(chance, 2)} for number in range(1, TENANTS + 1)]
    partial = file.with_suffix(".partial")
    with partial.open("w") as out:
        out.write(f'{{"orgs": {json.dumps(orgs)}, "assets": [')
        for index in range(ROWS):
            turn, tenant = divmod(index, TENANTS)
            asset = {"id": f"{tenant + 1}-{turn + 1}", "name": words(chance, 3), "org": {"id": str(tenant + 1)}}
            out.write(f"{',' if index else ''}\n{json.dumps(asset)}")
        out.write("]}")
    return partial.rename(file)
