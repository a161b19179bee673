"""Measure speed and memory side by side: ``python -m benchmarks [PART]...`` from the root of a checkout."""

import os
import platform
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import click
from benchmarks import bluesky, generation, studies
from benchmarks.measure import ROOT

PARTS = ("generation", "central-africa", "turkiye", "west-africa", "bluesky", "other-models")


@click.command(help="Run these parts of the benchmark, or all. west-africa needs 40 minutes and 8 GB.")
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option("--references", type=Path, default=ROOT.parent / "shared/epm", help="The folder of EPM's studies.")
def main(parts: tuple[str, ...], references: Path) -> None:
    parts = parts or PARTS
    if set(parts) - {"generation"} and not references.is_dir():
        raise click.UsageError(f"There are no studies at {references}. Give --references.")
    if "generation" in parts and not (find_spec("linopy") and find_spec("pyomo")):
        raise click.UsageError("This needs linopy and Pyomo: pip install '.[benchmarks]'.")
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, HiGHS {version('highspy')}"
    )
    for part in parts:
        if part == "generation":
            generation.compare()
        elif part == "bluesky":
            bluesky.stages(references.resolve().parent)
        elif part == "other-models":
            bluesky.references(references.resolve().parent)
        elif part == "turkiye":
            studies.turkiye(references.resolve())
        else:
            studies.compare(part, references.resolve())
        print(f"\nLoad average at the end: {os.getloadavg()[1]:.1f}", flush=True)


main()
