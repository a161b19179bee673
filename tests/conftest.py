import gc
import os
import time
from collections import Counter

import pytest
from filelock import FileLock
from hypothesis import settings
from tests.left_out import LeftOut
from tests.support import SHARED, epmpy

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The workers have a core each.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    config.pluginmanager.register(LeftOut(config))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Of a test that is marked ``sampled(n)``, one case in n runs by default. The others are slow."""
    seen = Counter()
    for item in items:
        if sampled := item.get_closest_marker("sampled"):
            if seen[item.function] % sampled.args[0]:
                item.add_marker("slow")
            seen[item.function] += 1
    items.sort(key=lambda item: item.get_closest_marker("last") is not None)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """CI has 15 minutes on machines whose speed varies fourfold. On a slow one, the long tests give way."""
    if item.get_closest_marker("last") and time.time() > float(os.environ.get("EPMPY_TESTS_END", "inf")):
        pytest.skip("marked last, and the time for the tests was up")


def pytest_collection_finish():
    """The modules and tests that are loaded stay for good, so the collector of garbage need not visit them."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip(
            "needs the reference data in ../shared. Without it, python -m benchmarks.legacy_epm compares with GAMS"
        )
    return SHARED


@pytest.fixture(scope="session")
def central_africa(shared, tmp_path_factory, worker_id):
    """The output folder of the study that GAMS solved, made once for all workers. Do not write to it."""
    base = tmp_path_factory.getbasetemp()
    out = (base if worker_id == "master" else base.parent) / "central-africa"
    with FileLock(f"{out}.lock"):
        if not (out / "run.json").exists():
            done = epmpy("run", shared / "epm/gams-runs/central-africa/input/data_test", "-o", out)
            assert done.exit_code == 0, done.output
    return out
