import pytest
from tests.inputs.helpers import TEMPLATE
from tests.support import epmpy
from tests.workflows.growing import (
    COST,
    GASWORKS,
    HOURS,
    NEWGAS,
    OILWORKS,
    demand,
    growing,
    operated,
    plants,
    record,
    solved,
    table,
)

import epmpy as api


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    home = tmp_path_factory.mktemp("plan")
    solved("run", growing(home / "study"), out=home / "out")
    assert record(home / "out")["objective"] == pytest.approx(COST)
    return home / "out"


def said(run, words):
    return "\n".join(warning for warning in run.warnings if words in warning)


@pytest.mark.parametrize("load", [120, 60])
@pytest.mark.last
def test_the_plan_is_operated_under_another_demand(plan, tmp_path, load):
    run = api.run(growing(tmp_path, pDemandData=demand(load)), plan=plan)
    assert run.objective == pytest.approx(operated(load))
    assert not said(run, "the plan's") and not said(run, "The plan")


@pytest.mark.slow
def test_a_plan_as_a_mip_with_retirements_costs_what_it_did(tmp_path):
    """Newgas comes in four units of 30 MW. Gasworks costs 5,000 $/MW a year to keep, so it sheds what it can."""
    kept = plants(GASWORKS + ",,,5000", OILWORKS, NEWGAS.replace(",10000", ",4000"))
    study = growing(tmp_path / "study", {"fEnableEconomicRetirement": 1}, pGenDataInput=kept)
    cost = 100 * HOURS * 20 + 150 * 5000 + 5 * (100 * HOURS * 10 + 120 * 4000)
    solved("run", study, "--modeltype", "MIP", out=tmp_path / "own")
    solved("run", study, "--modeltype", "MIP", "--plan", tmp_path / "own", out=tmp_path / "again")
    for run in ("own", "again"):
        assert record(tmp_path / run)["objective"] == pytest.approx(cost, rel=1e-9)
        assert table(tmp_path / run / "csv/vRetire.csv", "g", "y")["level"]["Gasworks", 2030] == pytest.approx(150)
    # What has retired is gone: Oilworks meets the 10 MW beyond Newgas.
    higher = api.run(
        study,
        plan=tmp_path / "own",
        tables={"pDemandData": growing(tmp_path / "more", pDemandData=demand(130)) / "pDemandData.csv"},
    )
    assert higher.objective == pytest.approx(cost + 30 * HOURS * 20 + 5 * HOURS * (20 * 10 + 10 * 50))


def test_fractions_of_units_and_a_faster_pace_are_the_plan_s_own(plan, tmp_path):
    """100 MW is no whole number of units, and more than five years at 10 MW allow."""
    study = growing(tmp_path, pGenDataInput=plants(GASWORKS, OILWORKS, NEWGAS.replace(",40,", ",10,")))
    run = api.run(study, plan=plan, modeltype="MIP")
    assert run.objective == pytest.approx(COST)
    assert "vBuild(Newgas,2030)" in said(run, "builds more than")


def test_a_plant_that_the_study_delays_is_not_there_and_is_named(plan, tmp_path):
    study = growing(tmp_path, pGenDataInput=plants(GASWORKS, OILWORKS, NEWGAS.replace("2030", "2031")))
    run = api.run(study, plan=plan)
    assert run.objective == pytest.approx(operated(100, built=0))
    assert "vCap(Newgas,2030) is 0, not 100" in said(run, "do not allow")


@pytest.mark.slow
def test_a_plan_holds_under_a_user_s_equations(plan, tmp_path):
    (tmp_path / "mine.py").write_text(
        "def define(m):\n"
        "    eMost = m.equation('eMost', [m.q, m.d, m.t, m.y], 'Newgas runs at 70 MW at most [MW]')\n"
        "    eMost[m.q, m.d, m.t, m.y] = m.vPwrOut['Newgas', 'Gas', m.q, m.d, m.t, m.y] <= 70\n"
    )
    run = api.run(growing(tmp_path / "study"), plan=plan, equations=tmp_path / "mine.py")
    assert run.objective == pytest.approx(COST + 5 * 30 * HOURS * (20 - 10))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"pGenDataInput": plants(GASWORKS, OILWORKS, NEWGAS.replace("Newgas", "New gas"))}, 'Did you mean "New gas"?'),
        ({"y": "y\n2025\n2030\n2035"}, "no capacities for 2035"),
    ],
)
def test_the_plan_of_another_study_is_refused(plan, tmp_path, tables, words):
    done = epmpy("run", growing(tmp_path / "study", **tables), "--plan", plan, "-o", tmp_path / "out")
    assert done.exit_code == 2 and words in done.stderr and not (tmp_path / "out").exists()


@pytest.mark.slow
def test_a_batch_solves_again_when_its_plan_changes(plan, tmp_path):
    study = growing(tmp_path / "study")
    solved("run", study, "--vary", "demand=1.2", out=tmp_path / "out")
    solved("run", study, "--vary", "demand=1.2", "--plan", plan, out=tmp_path / "out")
    assert record(tmp_path / "out/demand=1.2")["objective"] == pytest.approx(operated(120))


def test_epm_s_tables_give_the_lines_added_in_each_year(tmp_path):
    """South has no plant. Its 50 MW come over lines of 20 MW: one is added in each year. The rest is unserved."""
    (results := tmp_path / "results").mkdir()
    (results / "pPlantMerged.csv").write_text(
        "z,attribute,y,g,uni,value\n"
        + "".join(
            f"North,CapacityPlant,{year},{name},,150\n" for year in (2025, 2030) for name in ("Gasworks", "Oilworks")
        )
    )
    (results / "pTransmissionMerged.csv").write_text(
        "z,attribute,y,uni,value\n"
        + "".join(
            f"{a},NewTransmissionCapacity,{x[0]},{b},{x[1]}\n"
            for a, b in (("North", "South"), ("South", "North"))
            for x in ((2025, 20), (2030, 20))
        )
    )
    study = growing(
        tmp_path / "study",
        {"fEnableInternalExchange": 1, "fAllowTransferExpansion": 1},
        zcmap="z,c\nNorth,Utopia\nSouth,Utopia",
        pDemandData=demand(100) + "\nSouth,Q1,d1,2025,50,50\nSouth,Q1,d1,2030,50,50",
        pNewTransmission="z,z2,EarliestEntry,MaximumNumOfLines,CapacityPerLine,CostPerLine,Status\nNorth,South,2025,5,20,0,3",
        pLossFactorInternal="z,z2,2025,2030\nNorth,South,0,0",
    )
    assert api.run(study, plan=results).objective == pytest.approx(
        HOURS * (120 * 20 + 30 * 1000 + 5 * (140 * 20 + 10 * 1000))
    )


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"modeltype": "MIP", "settings": {"fEnableEconomicRetirement": 1}}])
def test_the_template_costs_the_same_with_its_own_plan(tmp_path, options):
    own = api.run(TEMPLATE, tmp_path, **options)
    assert api.run(TEMPLATE, plan=tmp_path, **options).objective == pytest.approx(own.objective, rel=1e-6)


@pytest.mark.slow
def test_gams_s_plan_costs_what_gams_says(shared):
    study = shared / "epm/gams-runs/central-africa"
    run = api.run(study / "input/data_test", plan=study / "expected")
    assert run.objective == pytest.approx(23_671_365_100.94, rel=1e-9) and not said(run, "plan's")
