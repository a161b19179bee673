"""The whole ``epmpy run`` against HiGHS alone on the same study's literal LP, and the largest study's generation."""

import json
import tempfile
from pathlib import Path

from benchmarks.measure import Measured, measure, table

STUDIES = {
    "central-africa": ("gams-runs/central-africa/input/data_test", 23_671_365_100.94),
    "west-africa": ("gams-runs/west-africa/input/data_wapp", 193_403_178_497.79),
}
"""Each study's folder, and the objective that GAMS and CPLEX gave."""
STOCK = "benchmarks.stock"


def compare(name: str, references: Path) -> None:
    source, objective = references / STUDIES[name][0], STUDIES[name][1]
    with tempfile.TemporaryDirectory() as scratch:
        measure(STOCK, "generate", source, lp := Path(scratch, "lp"))
        runs = _every_method(lp) if name == "central-africa" else _hipo_alone(lp)
        repeats = sorted((_whole(source, Path(scratch, str(n))) for n in range(3)), key=lambda run: run.wall)
    ours = repeats[1]
    rows = [_row(label, run, ours, objective) for label, run in {"`epmpy run`, whole": ours, **runs}.items()]
    table(name, ["", "Wall s", "CPU s", "Against epmpy: wall", "CPU", "Peak MB", "Against GAMS's objective"], rows)
    print("\nepmpy's line is the median of three runs:", ", ".join(f"{run.wall:.1f} s" for run in repeats))
    stages, rest = ours.said["seconds"], ours.wall - ours.said["seconds"]["solve"]
    stages = {"start-up": ours.wall - sum(stages.values()), **stages}
    print("Wall seconds of epmpy:", ", ".join(f"{stage} {seconds:.1f}" for stage, seconds in stages.items()))
    if solved := [run.wall for run in runs.values() if _optimal(run)]:
        print(f"Everything but the solver: {rest / min(solved):.1%} of the best stock time.", flush=True)


def _whole(source: Path, output: Path) -> Measured:
    run = measure("epmpy", "run", source, "-o", output)
    record = json.loads((output / "run.json").read_text(encoding="utf-8"))
    run.said = {**record, "status": record["status"].capitalize()}
    return run


def _optimal(run: Measured) -> bool:
    return run.said["status"] == "Optimal"


def _every_method(lp: Path) -> dict[str, Measured]:
    """A method that takes half as long again as the best so far cannot be the best, so it is stopped there."""
    fastest = measure(STOCK, "solve", lp, "hipo", "--crossover", "off", "--substituted")
    runs = {"HiPO, no crossover, accounts substituted": fastest}
    for label, method in (("HiPO", "hipo"), ("IPX", "ipx"), ("Dual simplex", "simplex")):
        limit = min((1.5 * run.wall for run in runs.values() if _optimal(run)), default=1800)
        runs[label] = measure(STOCK, "solve", lp, method, "--limit", limit)
    return runs


def _hipo_alone(lp: Path) -> dict[str, Measured]:
    """With its default crossover HiPO takes far longer than without, so it is stopped after twenty minutes."""
    return {
        "HiPO": measure(STOCK, "solve", lp, "hipo", "--limit", 1200),
        "HiPO, no crossover": measure(STOCK, "solve", lp, "hipo", "--limit", 1200, "--crossover", "off"),
    }


def _row(label: str, run: Measured, ours: Measured, objective: float) -> list[str]:
    verdict = f"{abs(run.said['objective'] / objective - 1):.0e}" if _optimal(run) else run.said["status"].lower()
    over = "over " if verdict == "time limit reached" else ""
    ratios = f"{over}{run.wall / ours.wall:.1f}", f"{over}{run.cpu / ours.cpu:.1f}"
    return [label, f"{run.wall:,.1f}", f"{run.cpu:,.1f}", *ratios, f"{run.peak_mb:,.0f}", verdict]


def turkiye(references: Path) -> None:
    run = measure(STOCK, "generate", next((references / "studies/turkiye").rglob("config.csv")).parent)
    sizes = (f"{run.said[name]:,}" for name in ("rows", "columns", "nonzeros"))
    row = [*sizes, f"{run.wall:.1f}", f"{run.cpu:.1f}", f"{run.peak_mb:,.0f}"]
    table("Generating turkiye", ["Rows", "Columns", "Non-zeros", "Wall s", "CPU s", "Peak MB"], [row])
