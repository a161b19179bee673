"""The three models against the results in ../shared. benchmarks/bluesky.py runs every case."""

import json
from functools import cache

import pandas as pd
import pytest
from tests.models import cases

from epmpy import models
from epmpy.models import tabular
from epmpy.models.study import Request

PARTS = {
    "dispatch_cost": "Dispatch",
    "unmet_load_cost": "Unmet load",
    "capacity_expansion_cost": "Capacity expansion",
    "fixed_om_cost": "Fixed O&M",
    "trade_cost": "Trade",
    "ramp_cost": "Ramping",
    "operating_reserves_cost": "Operating reserves",
}


@pytest.fixture(scope="module")
def bluesky(shared):
    """Gives a case's study, results and reference. The files are parsed once for all cases."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tabular, "Source", cache(tabular.Source))

        @cache
        def solved(name):
            folder = shared / "bluesky" / "cases" / name
            study = models.get("bluesky").read(Request(shared / "bluesky" / "input", settings=folder / "settings.toml"))
            return study, cases.solve("bluesky", study), json.loads((folder / "expected.json").read_text())

        yield solved


@pytest.mark.slow
@pytest.mark.parametrize("name", ["vre_gap", "small_all_on", "learning1"])
def test_bluesky_objective(bluesky, name):
    _, results, expected = bluesky(name)
    assert (results.status, results.objective) == ("optimal", pytest.approx(expected["objective"], rel=1e-6))


def test_bluesky_has_the_sets_parameters_and_costs_of_the_original(bluesky, shared):
    _, results, expected = bluesky("small_all_on")
    folder = shared / "bluesky" / "cases" / "small_all_on"
    for path in (path for path in (folder / "parameters").iterdir() if path.stem != "scalars"):
        given = pd.read_csv(path)
        wanted = {" ".join(map(str, row[:-1])): row[-1] for row in given.itertuples(index=False) if row[-1]}
        assert cases.values(results, path.stem) == pytest.approx(wanted, rel=1e-9), path.stem
    for path in (path for path in (folder / "sets").iterdir() if path.stem in results.symbols):
        wanted = {" ".join(row) for row in pd.read_csv(path, dtype=str).itertuples(index=False)}
        assert set(cases.values(results, path.stem)) == wanted, path.stem
    for name, count in expected["sizes"]["rows_by_constraint"].items():
        assert len(results[name]) == count, name
    costs = models.get("bluesky").overview(results).costs.groupby("part")["value"].sum()
    wanted = {PARTS[name]: cost for name, cost in expected["components"].items()}
    assert costs.to_dict() == pytest.approx(wanted, abs=1e-6 * expected["objective"])


def test_bluesky_warns_of_the_gap_in_capacity_factors(bluesky):
    (warning,) = (found for found in bluesky("vre_gap")[0].warnings if found.code == "vre-limit")
    assert "tech 13, region 11, step 1" in warning.cause
    assert "vre-limit" not in {found.code for found in bluesky("small_all_on")[0].warnings}


def test_iterated_learning_takes_the_steps_of_the_original(bluesky):
    _, results, expected = bluesky("learning1")
    steps = [solve["objective"] for solve in expected["learning_solves"]]
    assert results.details["learning"]["solves"] == pytest.approx(steps, rel=1e-6)


@pytest.mark.slow
def test_a_cycle_of_learning_is_not_converged(bluesky):
    _, results, _ = bluesky("learning1_cycle")
    assert (results.status, results.details["learning"]["converged"]) == ("feasible", False)
    assert "oscillates" in str(results.warnings[-1])


@pytest.mark.slow
def test_nonlinear_learning_is_as_cheap_as_ipopt(bluesky):
    _, results, expected = bluesky("learning2")
    assert results.objective <= expected["objective"] * (1 + 1e-6)
    # The objective is the true one: price the builds on the published curve, from the reference's own stocks.
    builds, initial = (cases.values(results, name) for name in ("capacity_builds", "CapCostInitial"))
    rates, capital = cases.values(results, "LearningRate"), 0
    for key, built in builds.items():
        region, tech, year, step = key.split()
        earlier = sum(size for other, size in builds.items() if other.split()[1] == tech and other.split()[2] < year)
        stock = expected["SupplyCurveLearning"][tech]
        experience = (stock + 0.0001 * (int(year) - 2025) + earlier) / stock
        capital += built * initial[f"{region} {tech} {step}"] * experience ** -rates[tech]
    others = sum(results[name]["level"].sum() for name in PARTS if name != "capacity_expansion_cost")
    assert results.objective == pytest.approx(capital + others, rel=1e-9)


@pytest.mark.slow
def test_psm(shared):
    results = cases.solve("psm", models.get("psm").read(Request(shared / "psm" / "input")))
    assert results.objective == pytest.approx(8078135675.45, rel=1e-6)
    wanted = pd.read_csv(shared / "psm" / "expected" / "capacities_wrap.csv").set_index("component")["capacity"]
    sizes = [size for name in ("VGS", "VFS", "VES") for size in cases.values(results, name).values()]
    assert sorted(sizes) == pytest.approx(sorted([*wanted, 10901.16]), rel=1e-5)


@pytest.mark.last
def test_radio(shared):
    settings = shared / "radio" / "cases" / "corrected_tight_budget" / "settings.toml"
    request = Request(shared / "radio" / "input", settings=settings, overrides={"UseDispatchableFactors": "0"})
    results = cases.solve("radio", models.get("radio").read(request))
    assert results.objective == pytest.approx(516012.405467, rel=1e-6)
