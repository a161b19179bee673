"""``epmpy compare --certify``: a tie is shown to be one, and no wrong figure passes."""

import shutil
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from tests.epm_equations.plan import CANDIDATE, Plan
from tests.models import cases, test_bluesky, test_psm, test_radio
from tests.results.helpers import TEMPLATES, changed, plant, read, two_zones, written
from tests.support import epmpy

from epmpy.cli import compare as command
from epmpy.compare import audit, certify, compare, gaps, sides, wording
from epmpy.compare.gaps import Tolerances
from epmpy.compare.sides import Side
from epmpy.models.comparing import comparing
from epmpy.models.epm.reports import reading
from epmpy.runs import pipeline, saved_run
from epmpy.runs.job import Job
from epmpy.solve import driver

OTHERS = ("radio", "bluesky", "psm")


def remember(patch, owner, name, key):
    """Work a function out once for each ``key`` of its arguments."""
    function, known = getattr(owner, name), {}

    def remembered(*arguments):
        if (found := key(*arguments)) not in known:
            known[found] = function(*arguments), arguments  # Kept alive, so that no other object gets their ids.
        return known[found][0]

    patch.setattr(owner, name, remembered)


@pytest.fixture(scope="module", autouse=True)
def without_repeats():
    """These tests certify the same few runs many times. What depends only on the same input is not done again."""

    def side_and_study(certifier, name, study, *_):
        side = certifier.sides[name]
        return side.path, name, id(study), *certifier.views[name].tables, *certifier.tolerances.relative.items()

    with pytest.MonkeyPatch.context() as patch:
        remember(patch, sides, "read_gdx", lambda path: path.read_bytes())
        remember(patch, audit, "_fault", lambda path, *_: (path, path.read_bytes()))
        remember(patch, certify.Certifier, "_examine", lambda *x: side_and_study(*x) if x[1] == "A" else object())
        yield


@pytest.fixture(scope="module")
def study():
    return two_zones().study()


def certified(a, b, study, model="epm", skip=(), **tolerances):
    comparison = compare(Side.at(a), Side.at(b), Tolerances(**tolerances), (Job(model), study), skip)
    return comparison, wording.terminal(comparison)


def verdicts(comparison):
    """The verdicts of each table that has gaps."""
    rows = comparison.rows[comparison.rows["verdict"] != "agrees"]
    return {table: " and ".join(sorted(set(group))) for table, group in rows.groupby("table")["verdict"]}


def raise_one_zone(path):
    """Add 3% to the figures of the zone that has the largest, or to all if the table has no zones."""
    table = read(path)
    column = "level" if "level" in table else table.columns[-1]
    values = table[column].astype(float)
    zones = table.get("zone", table.get("z", pd.Series("all", table.index)))
    if not values.any():
        return False
    table[column] = values.mask(zones == zones[values.abs().idxmax()], values * 1.03)
    table.to_csv(path, index=False)
    return True


@pytest.mark.sampled(5)
@pytest.mark.parametrize("model", ["epm", *OTHERS])
@pytest.mark.last
def test_each_table_of_a_run_is_changed_in_turn(model, out, study, example, tmp_path, monkeypatch):
    run, source = out if model == "epm" else example(model), TEMPLATES / model / "csv"
    if model == "epm":
        monkeypatch.setattr(command, "_model", lambda *_: (Job(), study))
    # The study and results.gdx stay the same throughout, and so does the witness.
    remember(monkeypatch, command, "_model", lambda *_: model)
    remember(monkeypatch, comparing(model), "replay", lambda *_: model)
    remember(monkeypatch, certify, "analyse", lambda *_: model)
    remember(
        monkeypatch,
        gaps,
        "_pair",
        lambda name, a, b, _: (name, *(x.records["value"].to_numpy().tobytes() for x in (a, b))),
    )
    remember(monkeypatch, reading, "read_delimited", lambda path: (path, path.read_bytes()))
    remember(monkeypatch, reading, "_records", lambda grid, *rest: (id(grid), *rest))
    remember(monkeypatch, saved_run, "_frame", lambda path, _: (path, path.read_bytes()))
    remember(monkeypatch, certify.Certifier, "_view", lambda *_: model)
    other = shutil.copytree(run, tmp_path / "other")
    done = epmpy("compare", run, other, "--certify", source)
    assert done.exit_code == 0 and "It is an equal optimum" in done.stdout, done.output

    files = [*other.glob("overview/*.csv"), *other.glob("output_csv/*.csv"), *other.glob("summary.csv")]
    tried = 0
    for path in [*files, max(other.glob("csv/*.csv"), key=lambda path: path.stat().st_size)]:
        before, name = path.read_bytes(), path.relative_to(other).as_posix()
        if raise_one_zone(path):
            tried += 1
            done = epmpy("compare", run, other, "--certify", source)
            assert done.exit_code == 1 and f"B's {name} departs from its solution" in done.stdout, name
            path.write_bytes(before)
    assert tried >= 9


def test_every_figure_of_epm_s_tables_is_held_to_an_optimum(out, study, tmp_path):
    """This optimum is the only one, so each changed figure is refuted. A folder of tables has no solution to go by."""
    other = changed(out, tmp_path / "other")
    tables = comparing("epm").read(other, None, False, True).tables
    for path in other.glob("*.csv"):
        table = read(path)
        table.assign(value=table["value"] * 1.03).to_csv(path, index=False)
    comparison, _ = certified(out, other, study)
    assert set(verdicts(comparison)) == {*tables, "objective"}
    assert not {"tie", "within gap", "agrees"} & set(comparison.rows["verdict"])


def test_an_optimal_plan_does_not_excuse_a_wrong_figure(out, study, tmp_path):
    """A payment is a flow times a price, and no search over both at once is made to refute it."""
    changes = [("pCostsMerged", f"z == 'A' and uni.str.contains('{part}')", 1) for part in ("Fuel", "shared")]
    comparison, _ = certified(
        out, changed(out, tmp_path / "other", plant("EnergyPlant", "steam", 140), *changes), study
    )
    assert verdicts(comparison) == {"plant energy": "differs", "costs by zone": "differs and unproved"}


@pytest.mark.slow
def test_what_is_unproved_is_in_the_headline_until_it_is_left_out(out, study, tmp_path):
    other = changed(out, tmp_path / "other", ("pDispatchComplete", "uni == 'Coal' and t == 't1' and y == '2025'", 1))
    comparison, text = certified(out, other, study)
    assert not comparison.agrees and "The results are not shown to agree: 1 of" in text
    comparison, text = certified(out, other, study, skip=["hourly dispatch"])
    assert comparison.agrees and "Left out by --skip: hourly dispatch." in text


def test_a_wrong_figure_that_both_sides_have_is_not_certified(out, study, tmp_path):
    other = changed(out, tmp_path / "other", ("pYearlyZoneMerged", "attribute == 'EmissionsZone'", 0.2))
    assert verdicts(certified(other, other, study)[0]) == {"emissions": "unproved"}


@pytest.mark.slow
def test_a_price_ties_within_its_range_alone(tmp_path):
    """The first hour's 10 MW just fill the plant at 20 $/MWh, and the next costs 50."""
    plan = Plan([10, 5], weight=1000).plant("cheap", 10, VOM=20).plant("dear", 10, VOM=50)
    out, study = written(plan, tmp_path / "ours"), plan.study()
    for hour, price, verdict in (("t1", 33, "tie"), ("t1", 51, "differs")):
        other = changed(out, tmp_path / f"{price}", ("pHourlyPrice", f"t == '{hour}'", price))
        assert verdicts(certified(out, other, study)[0]) == {"hourly prices": verdict}


@pytest.mark.slow
def test_epm_s_payments_of_a_zone_without_demand_are_proved_too(tmp_path):
    """A sends B 10 GWh at 30 $/MWh. EPM gives A the revenue, but B no cost."""
    plan = Plan({"A": [0], "B": [10]}, weight=1000).plant("gas", 99, VOM=30).line("A", "B", 99)
    out, study = written(plan, tmp_path / "ours"), plan.study()
    query = "uni == 'Import costs with internal zones: $m' and value != 0"
    for cost, verdict in ((0, "known defect"), (0.1, "unproved")):
        changes = [(file, query, cost) for file in ("pNetPresentCostSystemMerged", "pCostsMerged")]
        comparison, _ = certified(out, changed(out, tmp_path / f"{cost}", *changes), study)
        assert verdicts(comparison)["costs by zone"] == verdict and comparison.agrees == (not cost)


def three_plants(dearer=80.1e-6, only=None, **columns):
    """Either twin can serve the 10 MW, for 100 $ a MW and 1 $/MWh. A third plant costs more to build."""
    plan = Plan([10], weight=1000, modeltype="MIP" if columns else "RMIP")
    for name, capex in (("one", 80e-6), ("two", 80e-6), ("dear", dearer)):
        if only in (None, name):
            plan.plant(name, 20, **CANDIDATE, Capex=capex, VOM=1, **columns)
    return plan


@pytest.fixture(scope="module")
def building(tmp_path_factory):
    """EPM's tables of the study with one of the plants alone, which are those of a plan of the whole study."""

    @cache
    def tables(name):
        return written(three_plants(only=name), tmp_path_factory.mktemp(name)) / "output_csv"

    return tables


@pytest.fixture(scope="module")
def whole():
    return three_plants().study()


@pytest.mark.slow
def test_interchangeable_plants_are_a_tie(building, whole):
    comparison, text = certified(building("one"), building("two"), whole)
    assert comparison.agrees and "It is an equal optimum" in text
    tied = ("plant capacity", "new plant capacity", "plant energy", "plant costs")
    assert verdicts(comparison) == dict.fromkeys(tied, "tie")


@pytest.mark.last
def test_a_dearer_plan_is_not_a_tie_however_near_the_objectives(building, whole):
    comparison, text = certified(building("one"), building("dear"), whole)
    assert not comparison.agrees and "It is not certified: it costs more" in text
    assert verdicts(comparison)["plant capacity"] == "differs"
    assert comparison.certificate.extra == pytest.approx(10 * 0.1 * 1.25, rel=1e-5)
    assert certified(building("one"), building("dear"), whole, relative={"plan": 1e-3})[0].agrees


@pytest.mark.slow
def test_a_plan_within_the_gap_of_a_mip_is_reported_as_that(building, tmp_path):
    """The dear plant adds 1.25 $ to 11,000. With the units fixed, the price is the running cost, or more."""
    study = three_plants(DescreteCap=1, UnitSize=10).study()
    a, b = (
        changed(building(name).parent, tmp_path / name, ("pHourlyPrice", "value > 0", 1)) for name in ("one", "dear")
    )
    comparison, text = certified(a, b, study)
    assert comparison.agrees and set(verdicts(comparison).values()) == {"within gap"}
    assert "agree within the MIP gap" in text and "That is within the MIP gap of 5%" in text
    for folder in (a, b):
        (folder / "cplex.opt").write_text("* A tighter gap\nepgap 0.0001\n")
    comparison, text = certified(a, b, study)
    assert not comparison.agrees and "it costs more" in text


@pytest.mark.slow
def test_a_plan_that_the_study_does_not_allow(building, whole, tmp_path):
    larger = changed(building("one").parent, tmp_path / "large", plant("CapacityPlant", "one", 21))
    said = "its plant capacity of a, one, 2025 is 21, where the study allows 0 to 20"
    assert said in certified(building("one"), larger, whole)[1]


@pytest.mark.slow
def test_a_rounded_plan_is_still_certified(tmp_path):
    """The plant grows by its limit of 10 / 3 MW a year, and rounding up would break that limit."""
    plan = Plan([99], years=(2025, 2026), weight=1000)
    plan.plant("new", 99, **CANDIDATE | {"BuildLimitperYear": 1000 / 300}, Capex=1e-6)
    out = written(plan, tmp_path / "ours")
    query = "attribute == 'CapacityPlant' and y == '{}'"
    rounded = [("pPlantMerged", query.format(year), size) for year, size in ((2025, 3.333), (2026, 6.667))]
    assert certified(out, changed(out, tmp_path / "other", *rounded), plan.study())[0].agrees


def test_another_study_certifies_nothing(out):
    comparison, text = certified(out, out, two_zones().put("pFuelPrice", "North", "Coal", "2025", 0.5).study())
    assert not comparison.agrees and "not those of these results" in text


def twins(model, folder):
    """Two plants with the same costs, of which either can meet the demand. Also the output of the second."""
    if model == "radio":
        tables = test_radio.system({"One": (5, 1), "Two": (5, 1)}, 10)
        return cases.read(model, folder, tables, test_radio.SETTINGS), "FuelProductionByTechnology", "Two"
    if model == "psm":
        tables = test_psm.system([10], "gacc,gvoc; a,power,one,5,1; a,power,two,5,1")
        return cases.read(model, folder, tables, {"years": "2030"}), "VG", "two"
    case = test_bluesky.case(test_bluesky.system([5], [(1, 1, 10, 1), (2, 1, 10, 1)]), 0)
    return cases.read(model, folder, case.tables, case.settings), "generation_total", "2"


def leaning(variable, label, nudge):
    """A solver that settles a tie for or against these columns."""

    def solve(matrix, options):
        keys = map(matrix.column_key, range(len(matrix.cost)))
        chosen = np.array([name == variable and label in labels for name, labels in keys])
        tilted = driver.solve(replace(matrix, cost=matrix.cost + nudge * chosen))
        return replace(driver.solve(matrix), x=tilted.x, activity=tilted.activity)

    return solve


@pytest.mark.parametrize("model", OTHERS)
@pytest.mark.slow
def test_ties_of_the_other_models(model, tmp_path, tmp_path_factory, monkeypatch):
    a, b, (study, *columns) = tmp_path / "a", tmp_path / "b", twins(model, tmp_path_factory.mktemp(model))
    for out, nudge in ((a, 0.01), (b, -0.01)):
        monkeypatch.setattr("epmpy.runs.instance.driver", SimpleNamespace(solve=leaning(*columns, nudge)))
        pipeline.solve_and_write(Job(model), study, out)
    for other in (b, b / "results.gdx"):
        comparison, text = certified(a, other, study, model)
        assert comparison.agrees and set(verdicts(comparison).values()) == {"tie"}, text

    (b / "results.gdx").unlink()
    assert verdicts(certified(a, b, study, model)[0])["energy"] == "tie"
    for table in ("prices", "energy"):
        raise_one_zone(b / f"overview/{table}.csv")
    found = verdicts(certified(a, b, study, model)[0])
    wrong = "unproved" if model == "psm" else "differs"  # PSM's years are searched one at a time.
    assert found["prices"] == wrong and wrong in found["energy"]


@pytest.mark.parametrize("model", ["epm", *OTHERS])
@pytest.mark.slow
def test_the_shares_give_the_tables(model, out, study, example, tmp_path, caplog):
    """If they did not, a run without its results.gdx would need a search."""
    run = out if model == "epm" else example(model)
    if model != "epm":
        study = command._model(TEMPLATES / model / "csv", Side.at(run).record, {})[1]
    other = shutil.copytree(run, tmp_path / "other", ignore=shutil.ignore_patterns("results.gdx"))
    with caplog.at_level("INFO", "epmpy"):
        assert certified(run, other, study, model)[0].agrees
    assert "Looking for" in caplog.text and "Searching" not in caplog.text


@pytest.mark.slow
def test_a_run_with_learning_is_certified(tmp_path, tmp_path_factory, monkeypatch):
    """Its stored totals are priced on the learning curves, and so are not those of its last linear program."""
    monkeypatch.setattr("epmpy.models.bluesky.learning.MOST_ITERATIONS", 3)  # It ends on the plan that builds late.
    old = [(1, 1, step, year, 10 * (step == 1 and year == 2030)) for step in (1, 2) for year in (2030, 2040)]
    swing = test_bluesky.learning([10], [(1, 1, 10, 20), (1, 2, 0, 0)], SupplyCurve=old)
    case = test_bluesky.case(swing, 0, sw_learning=1, **test_bluesky.LEARN)
    study = cases.read("bluesky", tmp_path_factory.mktemp("study"), case.tables, case.settings)
    pipeline.solve_and_write(Job("bluesky"), study, tmp_path)
    comparison, text = certified(tmp_path, tmp_path, study, "bluesky")
    assert comparison.agrees, text
