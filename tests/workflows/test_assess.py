"""South has 50 MW of demand, an oil plant at 50 $/MWh, and a candidate line of 30 MW from North that costs nothing."""

import openpyxl
import pytest
from tests.support import epmpy
from tests.workflows.growing import GASWORKS, HOURS, NEWGAS, OILWORKS, demand, growing, plants, solved, table

import epmpy as api
from epmpy.workflows.assess.differences import Assessment, Solved
from epmpy.workflows.assess.subjects import Subject

SOUTH_OIL = "=South oil,South-East,ICE,Oil,1,2000,2060,100,,50"
TABLES = {
    "zcmap": "z,c\nNorth,Utopia\nSouth-East,Erewhon",
    "pDemandData": demand(100) + "\nSouth-East,Q1,d1,2025,50,50\nSouth-East,Q1,d1,2030,50,50",
    "pGenDataInput": plants(GASWORKS, OILWORKS, NEWGAS, SOUTH_OIL, "Idle,North,ICE,Oil,0,2000,2060,10,,5"),
    "pNewTransmission": "z,z2,EarliestEntry,MaximumNumOfLines,CapacityPerLine,Status\nNorth,South-East,2025,1,30,3",
    "pLossFactorInternal": "z,z2,2025,2030\nNorth,South-East,0,0",
    "pGenDataInput_sun": "gen,zone,tech,fuel,Status,StYr,Capacity,VOM\nSun,South-East,ICE,Oil,2,2030,10,4",
}
SETTINGS = {"fEnableInternalExchange": 1, "fAllowTransferExpansion": 1}
NEWGAS_A_MW = 10 * HOURS - 10_000
"""What a MW of Newgas saves in a year."""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return growing(tmp_path_factory.mktemp("study"), SETTINGS, **TABLES)


@pytest.fixture(scope="module")
def out(study, tmp_path_factory):
    subjects = "--plant", "newgas", "--plant", "=South oil", "--line", "South-East-North", "--project", "sun"
    solved("assess", study, *subjects, out=(out := tmp_path_factory.mktemp("out")))
    return out


@pytest.mark.last
def test_benefits_and_emissions(out):
    found = table(out / "assessment.csv", "name")
    assert found["benefit"].to_dict() == pytest.approx(
        {
            "Newgas": 5 * 130 * NEWGAS_A_MW,
            "'=South oil": 6 * 20 * HOURS * (1000 - 50),
            "South-East-North": 6 * 30 * HOURS * (50 - 20) + 5 * 30 * NEWGAS_A_MW,
            "sun": 5 * 10 * HOURS * (50 - 4),
        }
    )
    assert found["emissions_avoided_mt"]["Newgas"] == pytest.approx(5 * 130 * HOURS * (0.5 - 0.25) / 1e6)
    names = ["baseline", "baseline_wo_Newgas", "baseline_wo_=Southoil", "baseline_wo_South-East-North", "baseline@sun"]
    assert list(table(out / "runs.csv")["scenario"]) == names


def test_who_gains_and_who_pays(out):
    """The line is full, so each end keeps its price, and they share the difference equally."""
    costs, total = table(out / "assessment_costs.csv"), table(out / "assessment.csv", "name")["benefit"]
    assert costs.groupby("name")["benefit"].sum().to_dict() == pytest.approx(total.to_dict())
    line = costs.query("name == 'South-East-North' and year == 2025")
    assert line.groupby("country")["benefit"].sum().to_dict() == pytest.approx(
        dict.fromkeys(("Utopia", "Erewhon"), 30 * HOURS * (50 - 20) / 2)
    )
    assert line.set_index(["country", "part"])["benefit"]["Utopia", "Fuel costs"] == pytest.approx(-30 * HOURS * 20)


def test_the_workbook(out):
    book = openpyxl.load_workbook(out / "assessment.xlsx")
    assert {cell.data_type for cell in book["Summary"]["A"]} == {"s"} and book["Summary"]["A3"].value == "=South oil"
    yearly = [row[1:] for row in book["Each year"].values if row[0] == "sun"]
    saved = 10 * HOURS * (50 - 4)
    assert yearly == [("Erewhon", "Variable O&M", "2030", pytest.approx(saved), 5, 1, pytest.approx(5 * saved))]
    energy = {(row[1], row[3]): row[-1] for row in book["Energy"].values if row[0] == "South-East-North"}
    assert energy["Erewhon", "2025"] == pytest.approx(-30 * HOURS / 1e3)


@pytest.mark.slow
def test_an_existing_line_and_a_candidate_that_is_not_built(tmp_path):
    limits = "z,z2,q,2025,2030\nNorth,South-East,Q1,10,10\nSouth-East,North,Q1,10,10"
    units = plants(GASWORKS, SOUTH_OIL, NEWGAS.replace(",10000", ",90000"))
    study = growing(
        tmp_path / "study",
        SETTINGS,
        **TABLES | {"pNewTransmission": None, "pTransferLimit": limits, "pGenDataInput": units},
    )
    found = api.assess(study, tmp_path / "out", plants="Newgas", lines="North-South-East")["assessment"]
    assert list(found["benefit"]) == pytest.approx([0, 6 * 10 * HOURS * (50 - 20)], abs=1e-3)
    assert "does not change the cost" in found["remark"][0] and not found["remark"][1]


@pytest.mark.parametrize(("benefit", "in_doubt"), [(25, True), (-25, True), (31, False)])
def test_a_benefit_within_the_gaps_of_a_mip_is_in_doubt(benefit, in_doubt):
    sides = [Solved(cost, slack, {}, {}, {}) for cost, slack in ((1000, 10), (1000 + benefit, 20))]
    *_, uncertainty, _, remark = Assessment(Subject("Dam", "plant", "", None), *sides).row()
    assert uncertainty == 30 and ("smaller than the MIP gaps" in remark) == in_doubt
    assert (f"from {benefit - 20} to {benefit + 10} $" in remark) == in_doubt


def test_all_that_is_unknown_is_named_before_any_solve(study, tmp_path):
    subjects = "--plant", "Newgaz", "--plant", "Idle", "--line", "North-South", "--project", "sunn"
    done = epmpy("assess", study, *subjects, "-o", tmp_path / "out")
    assert done.exit_code == 2 and not (tmp_path / "out").exists()
    for words in ('Did you mean "Newgas"?', 'cell A6: "Idle" has no Status', '"North-South-East"?', '"sun"?'):
        assert words in done.stderr


def test_a_project_in_a_misspelt_zone_is_refused(tmp_path):
    study = growing(tmp_path / "study", pGenDataInput_x=plants("X,Nort,ICE,Oil,2,2030,,10"))
    done = epmpy("assess", study, "--project", "x", "-o", tmp_path / "out")
    assert done.exit_code == 2 and 'pGenDataInput_x.csv, cell B2: the study has no zone "Nort"' in done.stderr


def test_another_command_does_not_take_the_folder(study, out):
    done = epmpy("run", study, "--all-scenarios", "-o", out)
    assert done.exit_code == 2 and "holds the results of epmpy assess" in done.stderr
