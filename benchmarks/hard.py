"""Whole runs of hard studies, each against an easy twin.

python -m benchmarks.hard [PART ...] [--shared ../shared] [--study STUDY]... [--gaps 0.01 0.001] [--release SRC]

mips        each STUDY as a MIP against its relaxation, and stock HiGHS in the longest of those times
infeasible  RADIO's infeasible case against the feasible one
year        8,760 hours against typical days
years       three such years, and one with unit commitment: 15 minutes and 10 GB
cores       west-africa on two threads against one
turkiye     the largest study against an earlier release, whose folder src is SRC
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.days import central_africa as one_full_year
from benchmarks.measure import table, timed_run

PARTS = ("mips", "infeasible", "year", "years", "cores", "turkiye")
HEADINGS = ["Run", "Seconds", "Against the first", "Of them solving", "Peak MB", "Status", "Objective", "Gap"]
CENTRAL_AFRICA = "epm/gams-runs/central-africa/input/data_test"
_LONGEST = 15
"""A MIP is stopped at so many times its relaxation's run."""


class Comparison:
    """Runs of ``epmpy run``, of which the first is the easy twin."""

    def __init__(self, title: str) -> None:
        self.title, self.rows, self.seconds = title, [], []

    def __enter__(self) -> "Comparison":
        return self

    def __exit__(self, *_: object) -> None:
        table(self.title, HEADINGS, self.rows)

    def run(self, name: str, *arguments: object, source: Path | None = None) -> None:
        seconds, record = timed_run(*arguments, source=source)
        self.seconds.append(seconds)
        times = f"{seconds:.1f}", f"{seconds / self.seconds[0]:.2f}", f"{record['seconds']['solve']:.1f}"
        objective = f"{record['objective']:,.2f}" if record["objective"] else ""
        gap = f"{record['gap']:.4%}" if record["gap"] else ""
        self.rows.append([name, *times, f"{record['peak_mb']:,.0f}", record["status"], objective, gap])


def mips(study: Path, gaps: list[float]) -> None:
    with Comparison(str(study)) as runs:
        runs.run("RMIP", study, "--modeltype", "RMIP")
        for gap in gaps:
            limit = _LONGEST * runs.seconds[0]
            runs.run(f"MIP to {gap:.2%}", study, "--modeltype", "MIP", "--gap", gap, "--time-limit", limit)
        stock = "--modeltype", "MIP", "--gap", max(gaps), "--plain", "--time-limit", max(runs.seconds)
        runs.run(f"Stock HiGHS to {max(gaps):.2%}", study, *stock)


def infeasible(shared: Path) -> None:
    with Comparison("RADIO") as runs:
        runs.run("Feasible", shared / "radio/input", "--model", "radio", "--set", "UseDispatchableFactors=0")
        runs.run("Infeasible", shared / "radio/input", "--model", "radio")


def full_years(shared: Path, more: bool) -> None:
    with tempfile.TemporaryDirectory() as scratch, Comparison("central-africa by the hour") as runs:
        year = one_full_year(shared, Path(scratch))
        runs.run("Typical days", shared / CENTRAL_AFRICA, "--modeltype", "RMIP")
        if not more:
            runs.run("2025", *year, "--modeltype", "RMIP")
            return
        commitment = "--set", "fApplyMUDT=1", "--set", "fApplyStartupCost=1"
        runs.run("2025 with commitment", *year, *commitment, "--modeltype", "MIP")
        Path(scratch, "y.csv").write_text("y\n2025\n2030\n2040\n", encoding="utf-8")
        runs.run("2025, 2030 and 2040", *year, "--modeltype", "RMIP")


def cores(shared: Path) -> None:
    with Comparison("west-africa") as runs:
        for threads in (2, 1):
            runs.run(f"--threads {threads}", shared / "epm/gams-runs/west-africa/input/data_wapp", "--threads", threads)
    print(f"\nOn plain arithmetic, this machine's two cores give {two_cores_against_one():.2f} times one.")


def two_cores_against_one() -> float:
    """The most that two threads can give: two processors of a virtual machine may be one core, or share its memory."""

    def seconds(processes: int) -> float:
        code = "import numpy; x = numpy.ones(4_000_000)\nfor _ in range(600): x *= 1.0"
        started = time.perf_counter()
        for process in [subprocess.Popen([sys.executable, "-c", code]) for _ in range(processes)]:
            process.wait()
        return time.perf_counter() - started

    return statistics.median(2 * seconds(1) / seconds(2) for _ in range(3))


def turkiye(shared: Path, release: Path | None) -> None:
    study = next((shared / "epm/studies/turkiye").rglob("config.csv")).parent
    with Comparison("Türkiye") as runs:
        runs.run("This checkout", study)
        if release:
            runs.run("The release", study, source=release)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--shared", type=Path, default=Path(__file__).parents[2] / "shared")
    parser.add_argument("--study", type=Path, action="append")
    parser.add_argument("--gaps", type=float, nargs="+", default=[0.01, 0.001])
    parser.add_argument("--release", type=Path)
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"There is no part {unknown.pop()}.")

    for part in given.parts or PARTS:
        if part == "mips":
            for study in given.study or [given.shared / CENTRAL_AFRICA]:
                mips(study, given.gaps)
        elif part == "infeasible":
            infeasible(given.shared)
        elif part == "cores":
            cores(given.shared)
        elif part == "turkiye":
            turkiye(given.shared, given.release)
        else:
            full_years(given.shared, more=part == "years")


if __name__ == "__main__":
    main()
