"""Time and peak memory of a process of its own. Needs a POSIX system."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]


@dataclass
class Measured:
    wall: float
    cpu: float
    peak_mb: float
    said: dict
    """What the process gave to ``reported``. Its own times, if it has any, replace those of the whole process."""


def measure(module: str, *arguments: object) -> Measured:
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        command = [sys.executable, "-m", module, *map(str, arguments)]
        process = subprocess.Popen(command, cwd=ROOT, stdout=output, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
        wall, process.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
        output.seek(0)
        lines = output.read().splitlines()
    if process.returncode:
        raise SystemExit("\n".join([f"{' '.join(command)} failed:", *lines[-15:]]))
    said = next((json.loads(line) for line in lines if line.startswith('{"wall"')), {})
    peak_mb = usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
    return Measured(said.get("wall", wall), said.get("cpu", usage.ru_utime + usage.ru_stime), peak_mb, said)


def timed_run(*arguments: object, source: Path | None = None) -> tuple[float, dict]:
    """The wall time of ``epmpy run``, and its run.json. ``source`` is the folder src of another version of epmpy."""
    environment = os.environ | ({"PYTHONPATH": str(source)} if source else {})
    with tempfile.TemporaryDirectory() as out:
        started = time.perf_counter()
        command = [sys.executable, "-m", "epmpy", "run", *map(str, arguments), "-o", out]
        subprocess.run(command, capture_output=True, check=False, env=environment)
        return time.perf_counter() - started, json.loads(Path(out, "run.json").read_text(encoding="utf-8"))


@contextmanager
def reported() -> Iterator[dict]:
    """In the measured process: time this block alone, and pass on what it puts in the dictionary."""
    said, wall, cpu = {}, time.perf_counter(), time.process_time()
    yield said
    print(json.dumps({"wall": time.perf_counter() - wall, "cpu": time.process_time() - cpu, **said}), flush=True)


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print as Markdown."""
    lines = [f"| {' | '.join(map(str, row))} |" for row in (header, ["---"] * len(header), *rows)]
    print(f"\n### {title}\n", *lines, sep="\n", flush=True)
