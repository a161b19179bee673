"""The error in cost of `epmpy days`, against the full year.

python -m benchmarks.days [--shared ../shared] [--days 2 4 8] [--solve-year] [CASE ...]

example is the template in 2035 alone, with ten years of building and without external trade. Its zones take the hourly
load, wind and sun of three regions of BlueSky's data. Its full year is solved with the equations of typical days, so
that only the days differ, and all runs have --fix capacity-credit, since EPM's own credit changes with the days.

central-africa is that study's 8,760-hour version in 2025 alone, with ramping and without plants' own profiles. Its full
year is in dispatch mode, which carries storage and ramping from day to day. That takes minutes, so its
recorded cost is used unless --solve-year is given.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from benchmarks.measure import ROOT, table, timed_run

CASES = ("example", "central-africa")
SOLVER = ("--modeltype", "RMIP", "--threads", 1)
CENTRAL_AFRICA_YEAR = 7_349_004_332.64
REGIONS = {"Coast": 1, "Highlands": 6, "Plains": 17}
TECHNOLOGIES = {("Coast", "OnshoreWind"): 14, ("Coast", "PV"): 15, ("Plains", "PV"): 15}
"""BlueSky's numbers for them."""


def central_africa(shared: Path, scratch: Path) -> list[object]:
    study = shared / "epm/studies/central-africa-dispatch/data_test"
    (years := scratch / "y.csv").write_text("y\n2025\n", encoding="utf-8")
    (empty := scratch / "pVREgenProfile.csv").write_text("g,q,d,t1\n", encoding="utf-8")
    tables = {"y": years, "pVREgenProfile": empty, "pSettings": study / "test_dispatch/pSettings_ramp.csv"}
    options = [part for name, file in tables.items() for part in ("--table", f"{name}={file}")]
    return [study, "--config", study / "config_dispatch.csv", *options]


def typical(study: list[object], count: int, target: Path) -> Path:
    command = [sys.executable, "-m", "epmpy", "days", *study, "--days", count, "-o", target]
    subprocess.run(list(map(str, command)), capture_output=True, check=True)
    return target


def example(shared: Path, scratch: Path) -> list[object]:
    """A study that lists every day. Its dry season is the first 182."""
    study = shutil.copytree(ROOT / "input_templates/epm/csv", scratch / "year", ignore=shutil.ignore_patterns("hourly"))
    days = [("Dry", f"d{day + 1}") for day in range(182)] + [("Wet", f"d{day + 1}") for day in range(183)]

    def write(path: str, keys: list[str], series: dict[tuple[str, ...], np.ndarray]) -> None:
        index = pd.MultiIndex.from_tuples(
            [(*labels, *day) for labels in series for day in days], names=[*keys, "q", "d"]
        )
        values = np.concatenate(list(series.values())).reshape(-1, 24)
        pd.DataFrame(values, index, [f"t{hour + 1}" for hour in range(24)]).to_csv(study / path)

    load = pd.read_csv(shared / "bluesky/input/residential/BaseLoad.csv").set_index(["region", "hour"])["Load"]
    output = pd.read_csv(shared / "bluesky/input/electricity/cem_inputs/CapFactorVRE.csv").query("step == 1")
    output = output.set_index(["tech", "region", "hour"])["CapFactorVRE"].sort_index()
    loads = {(zone,): (load[region] / load[region].max()).sort_index() for zone, region in REGIONS.items()}
    shares = {(zone, tech): output[code, REGIONS[zone]] for (zone, tech), code in TECHNOLOGIES.items()}
    write("pHours.csv", [], {(): np.ones(8760)})
    write("load/pDemandProfile.csv", ["z"], loads)
    write("supply/pVREProfile.csv", ["z", "tech"], shares)
    write("supply/pVREgenProfile.csv", ["g"], {("Mill Race",): np.repeat([0.35, 0.8], [182 * 24, 183 * 24])})
    (study / "y.csv").write_text("y\n2035\n", encoding="utf-8")
    (study / "scenarios.csv").unlink()
    for name in ("pGenDataInput", "pStorageDataInput"):
        plants = pd.read_csv(study / f"supply/{name}.csv")
        plants.assign(BuildLimitperYear=10 * plants["BuildLimitperYear"]).to_csv(
            study / f"supply/{name}.csv", index=False
        )
    return [study, "--set", "fEnableExternalExchange=0"]


def compare(title: str, runs: dict[str, list[object]], year: float | None) -> None:
    """Errors are against the cost ``year``, or else against the first run."""
    rows = [["Every day, as recorded", f"{year:,.2f}", "", ""]] if year else []
    for name, arguments in runs.items():
        seconds, record = timed_run(*arguments, *SOLVER)
        cost = record["objective"]
        year = year or cost
        rows.append([name, f"{cost:,.2f}", f"{cost / year - 1:+.5%}", f"{seconds:.0f}"])
    table(title, ["Run", "Cost [$]", "Error", "Seconds"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=" or ".join(CASES))
    parser.add_argument("--shared", type=Path, default=ROOT.parent / "shared")
    parser.add_argument("--days", type=int, nargs="+", default=[2, 4, 8])
    parser.add_argument("--solve-year", action="store_true")
    arguments = parser.parse_args()
    if set(arguments.cases) - set(CASES):
        parser.error(f"the cases are {' and '.join(CASES)}.")

    for case in arguments.cases or CASES:
        with tempfile.TemporaryDirectory() as folder:
            scratch = Path(folder)
            if case == "example":
                study, fixes, year = example(arguments.shared, scratch), ["--fix", "capacity-credit"], None
            else:
                study, fixes = central_africa(arguments.shared, scratch), []
                year = None if arguments.solve_year else CENTRAL_AFRICA_YEAR
            runs = {} if year else {"Every day": [*study, *fixes]}
            for count in arguments.days:
                runs[f"{count} days a season"] = [typical(study, count, scratch / str(count)), *fixes]
            compare(case, runs, year)


if __name__ == "__main__":
    main()
