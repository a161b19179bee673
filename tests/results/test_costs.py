"""Cost parts add up to the objective, and the overview's dispatch to demand, whatever a study switches on."""

import pytest
from tests.epm_equations.plan import Plan
from tests.epm_equations.registry import CASES, FIX_CASES
from tests.results.helpers import TEMPLATES, record

from epmpy import models
from epmpy.models.study import Request
from epmpy.runs import pipeline
from epmpy.runs.analysis import analyse
from epmpy.runs.job import Job

TOTAL = "NPV of system cost: $m"
PRICED = [
    name
    for name, case in CASES.items()
    if any(word in equation for equation in case.covers for word in ("Cost", "Capex", "Startup"))
]


def assert_accounted_for(model, results):
    analysis = analyse(models.get(model), results)
    overview, objective = analysis.overview, pytest.approx(results.objective, rel=1e-7, abs=1e-6)
    assert overview.costs["value"].sum() == objective
    assert "cost-parts" not in {problem.code for problem in analysis.warnings}
    if model == "epm":
        parts = analysis.reports.tables["pNetPresentCostSystemMerged"].query("attribute == 'NetPresentCostSystem'")
        assert parts["value"][parts["uni"] != TOTAL].sum() * 1e6 == objective
        keys = ["zone", "year", "time"]
        supply, demand = (
            x.astype(dict.fromkeys(keys, str)).groupby(keys)["value"].sum()
            for x in (overview.dispatch, overview.demand)
        )
        assert (supply.sub(demand, fill_value=0).abs() < 1e-4).all()


@pytest.mark.sampled(4)
@pytest.mark.parametrize("name", PRICED)
@pytest.mark.last
def test_each_cost_equation(name):
    assert_accounted_for("epm", pipeline.solve(Job(), CASES[name].study()))


@pytest.mark.sampled(20)
@pytest.mark.parametrize("name", FIX_CASES)
def test_each_fix(name):
    case = FIX_CASES[name]
    plan, _, answer = case.solved()
    results = pipeline.solve(Job(), plan.study([case.fix]))
    assert results.found == (answer.cost is not None)
    if results.found:
        assert_accounted_for("epm", results)


@pytest.mark.sampled(4)
@pytest.mark.parametrize("model", models.NAMES)
def test_each_example_with_all_fixes(model):
    job, request = Job(model), Request(TEMPLATES / model / "csv", fixes=models.get(model).chosen_fixes(["all"]))
    assert_accounted_for(model, pipeline.solve(job, pipeline.read(job, request)))


def test_a_penalty_on_a_country_without_demand():
    plan = Plan({"A": [0], "B": [0]}, countries={"A": "C", "B": "C"}, fApplyCountrySpinReserveConstraint=1)
    plan.set(SpinReserveVoLL=60).put("pSpinningReserveReqCountry", "C", "2025", 10)
    costs = models.get("epm").overview(pipeline.solve(Job(), plan.study())).costs
    assert list(costs["value"]) == pytest.approx([300, 300])


def test_own_equations_that_add_a_cost_give_a_warning_and_results(tmp_path):
    """These lack every symbol of a result but the objective."""
    equations = tmp_path / "base.gms"
    equations.write_text("Equation eOwn; eOwn.. vNPVCost =e= 123;")
    study = Plan([5]).plant("gas", 10, VOM=1).study()
    pipeline.solve_and_write(Job(equations=equations), study, tmp_path / "out")
    assert record(tmp_path / "out")["objective"] == 123
    assert any("add up to 0 $" in text and "The other 123" in text for text in record(tmp_path / "out")["warnings"])
    assert (tmp_path / "out/output_csv/pCostsMerged.csv").is_file()
