import shutil

import pandas as pd
import pytest
from tests.inputs.helpers import TEMPLATE, assert_same_data, read
from tests.support import epmpy
from tests.workflows.growing import COST, GASWORKS, HOURS, NEWGAS, OILWORKS, growing, plants, solved, table

import epmpy as api
from epmpy.models.epm import MODEL
from epmpy.models.study import Request
from epmpy.workflows import drafts, sensitivity

HEAD = "parameter,sensitivity\n"


def cases_of(study, **options):
    return sensitivity.cases_of({"baseline": Request(study, **options)})


@pytest.mark.last
def test_cases_costs_and_projects(tmp_path):
    """Newoil is never worth building, and Fixed is committed, at no cost and too dear to run."""
    more = "Newoil,North,ICE,Oil,3,2030,,50,,60,50,100", "Fixed,North,ICE,Oil,2,2030,,10,,70"
    recipes = HEAD + "pDemandForecast,0.1&-0.1\nRemoveCandidateFuel,Gas\ninterco,FALSE\ny,\n"
    study = growing(tmp_path / "study", pGenDataInput=plants(GASWORKS, OILWORKS, NEWGAS, *more), sensitivity=recipes)
    solved("run", study, "--sensitivity", out=(out := tmp_path / "out"))
    costs = {
        "baseline": COST,
        "baseline~pDemandForecast_01": 1.1 * COST,
        "baseline~pDemandForecast_-01": 0.9 * COST,
        "baseline~NoGas": 6 * 100 * HOURS * 20,
    }
    assert table(out / "runs.csv", "scenario")["objective"].to_dict() == pytest.approx(costs)
    changes = table(out / "tornado.csv", "scenario")["change"].to_dict()
    assert changes == pytest.approx({name: cost - COST for name, cost in costs.items() if name != "baseline"})
    projects = table(out / "projects.csv", "project")
    assert projects["built"].to_dict() == {"Fixed": "all", "Newgas": "some", "Newoil": "none"}
    assert list(projects.loc["Newgas", ["cases_built", "least", "most", "not_built_in"]]) == [
        *(3, 0, pytest.approx(110)),
        "baseline~NoGas",
    ]

    again = api.sensitivity(study, out)
    assert again["tornado"]["change"].tolist() == pytest.approx(list(changes.values()))
    assert "finished earlier" in solved("run", study, "--scenario", "baseline", out=out).stderr
    assert not (out / "tornado.csv").exists()  # It no longer describes runs.csv.


@pytest.fixture(scope="module")
def every_recipe(tmp_path_factory):
    """The template, with something for each recipe to change, and the cases of them all."""
    study = shutil.copytree(TEMPLATE, tmp_path_factory.mktemp("recipes") / "csv", copy_function=shutil.copyfile)
    plants = study / "supply/pGenDataInput.csv"
    text = plants.read_text().replace("New Solar Coast", "Candidate Solar")
    plants.write_text(text.replace("Water,2,2030,,,150", "Water,2,2030,,,1500"))
    with (study / "supply/pGenDataInputDefault.csv").open("a") as file:
        file.write("Plains,ST,Coal,30,10,2,40000,3,0.2\n")
    (study / "supply/pCapexTrajectoriesDefault.csv").write_text("z,tech,f,2025,2030,2035\nCoast,PV,Solar,1,0.8,0.7\n")
    values = {"pDemandForecast": "0.25", "TradePrice": "-0.5", "RemoveCandidateFuel": "water&Gas"}
    values["RemoveGenericTechnologies"] = "PV&OnshoreWind"
    rows = (f"{name},{values.get(name, 'TRUE')}\n" for name in sensitivity.RECIPES)
    (study / "sensitivity.csv").write_text(HEAD + "".join(rows))
    return study, cases_of(study)[0]


def times(factor, most=float("inf")):
    return lambda x: x.assign(
        **(x.select_dtypes("number").drop(columns="y", errors="ignore") * factor).clip(upper=most)
    )


def cells(query, **values):
    def edit(frame):
        for column, value in values.items():
            frame[column] = frame[column].astype(float).mask(frame.eval(query), frame.eval(value))
        return frame

    return edit


PLANTS = "supply/pGenDataInput"
BY_HAND = {
    "RemoveGenericTechnologies": (PLANTS, cells("g == 'Candidate Solar'", BuildLimitperYear="0")),
    "Nowater": (PLANTS, cells("g == 'Upper Gorge Dam'", Status="0")),
    "NoGas": (PLANTS, cells("f == 'Gas' and Status == 3", Status="0")),
    "y~full": ("y", lambda _: pd.DataFrame({"y": range(2025, 2036)})),
    "y~reduced": ("y", lambda _: pd.DataFrame({"y": [2025, 2035]})),
    "pDemandForecast_025": ("load/pDemandForecast", times(1.25)),
    "TradePrice_-05": ("trade/pTradePrice", times(0.5)),
    "pAvailabilityDefault~03": ("supply/pAvailabilityDefault", lambda x: x.assign(Dry=0.3, Wet=0.3)),
    "pCapexTrajectoriesDefault~flat": (
        "supply/pCapexTrajectoriesDefault",
        lambda x: x.assign(**{"2030": 1, "2035": 1}),
    ),
    "pFuelPrice~-02": ("supply/pFuelPrice", times(0.8)),
    "pFuelPrice~02": ("supply/pFuelPrice", times(1.2)),
    "pGenDataInputDefault~ResLimShare~-05": (f"{PLANTS}Default", cells("f == 'Coal'", ResLimShare="0.1")),
    "pGenDataInputDefault~ResLimShare~-1": (f"{PLANTS}Default", cells("f == 'Coal'", ResLimShare="0")),
    "pGenDataInput~BuildLimitperYear~removed": (PLANTS, cells("Status == 3", BuildLimitperYear="Capacity")),
    "pGenDataInput~BuildLimitperYear~reduced": (PLANTS, cells("g == 'Candidate Solar'", BuildLimitperYear="40")),
    "delayedHydro~5years": (PLANTS, cells("g == 'Upper Gorge Dam'", StYr="2035")),
    "delayedHydro_alt": (PLANTS, cells("g == 'Upper Gorge Dam'", StYr="2033")),
    "delayedTransmission": ("trade/pNewTransmission", lambda x: x.assign(EarliestEntry=2032)),
    "pVREProfile~-02": ("supply/pVREProfile", times(0.8)),
    "pVREProfile~02": ("supply/pVREProfile", times(1.2, most=1)),
}
SETTINGS = {
    "NoInterconnection": ("fEnableInternalExchange", 0),
    "NoInterconnectionExpansion": ("fAllowTransferExpansion", 0),
    "OptimalInterconnection": ("fRemoveInternalTransferLimit", 1),
    "NoExternalExchange": ("fEnableExternalExchange", 0),
    "pSettings~VoLL_250": ("VoLL", 250),
    "pSettings~sVREForecastErrorPct_03": ("sVREForecastErrorPct", 0.3),
    "pSettings~zonal_spinning_reserve_constraints_0": ("fApplyCountrySpinReserveConstraint", 0),
}


def test_each_recipe_writes_the_table_that_an_edit_by_hand_gives(every_recipe, tmp_path):
    study, cases = every_recipe
    others = {name.partition("~")[2] for name in cases} - {*BY_HAND, *SETTINGS, "pDemandProfile~flat"}
    assert len(others) == 12 and all(name.startswith("pSettings~") for name in others)
    for name, (file, edit) in BY_HAND.items():
        request = cases[f"baseline~{name}"].draft.request(tmp_path / name)
        (written,) = request.tables.values()
        assert written.stem == file.rpartition("/")[2] and not request.overrides
        wanted = edit(pd.read_csv(study / f"{file}.csv"))
        found = pd.read_csv(written).set_axis(wanted.columns, axis=1)
        pd.testing.assert_frame_equal(found, wanted, check_dtype=False, rtol=1e-14, obj=name)
    for name, (setting, value) in SETTINGS.items():
        request = cases[f"baseline~{name}"].draft.request(tmp_path / name)
        assert not request.tables and {x: float(y) for x, y in request.overrides.items()} == {setting: value}


def test_flat_demand_keeps_the_energy_of_the_forecast(every_recipe, tmp_path):
    study, cases = every_recipe
    load = MODEL.read(cases["baseline~pDemandProfile~flat"].draft.request(tmp_path)).data["pDemandData"]
    forecast = pd.read_csv(study / "load/pDemandForecast.csv", index_col=[0, 1])
    coast = load.query("z == 'Coast' and y == '2035'")["value"]
    assert list(coast) == pytest.approx([forecast.loc[("Coast", "Energy"), "2035"] * 1e3 / HOURS] * 96)


def test_flat_demand_weighs_the_hours_of_a_table_of_loads(tmp_path):
    tables = {
        "pHours": "q,d,t1,t2\nQ1,d1,2190,6570",
        "pDemandData": "z,q,d,y,t1,t2\nNorth,Q1,d1,2025,140,60",
        "y": "y\n2025",
    }
    (case,) = cases_of(growing(tmp_path, sensitivity=HEAD + "pDemandProfile,1", **tables))[0].values()
    assert case.draft["pDemandData"].loc[0, ["t1", "t2"]].tolist() == [140 / 4 + 60 * 3 / 4] * 2


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("pDemandForcast,0.1", 'cell A2: there is no recipe "pDemandForcast". Did you mean "pDemandForecast"?'),
        ("RemoveCandidateFuel,Oil&Gaz", 'cell B2: the study has no fuel "Gaz". Did you mean "Gas"?'),
        ("pDemandForecast,TRUE", "cell B2: pDemandForecast takes changes"),
        ("pFuelPrice,0.1&-20", "cell B2: pFuelPrice takes changes of -1 or more"),
        ("interco,0.5", "cell B2: interco takes TRUE, FALSE or a blank"),
        ("interco,FALSE", "no recipe is switched on"),
    ],
)
def test_a_faulty_table_stops_before_any_solve(tmp_path, row, words):
    done = epmpy("run", growing(tmp_path / "study", sensitivity=HEAD + row), "--sensitivity", "-o", tmp_path / "out")
    assert done.exit_code == 2 and words in done.stderr and not (tmp_path / "out").exists()


def test_a_recipe_that_changes_nothing_is_named(tmp_path):
    _, (warning,) = cases_of(growing(tmp_path, sensitivity=HEAD + "TradePrice,10%"))
    assert "cell B2: nothing in this study is changed by baseline~TradePrice_01" in str(warning)


def test_a_user_s_own_file_is_not_replaced(tmp_path):
    (tmp_path / "projects.csv").write_text("mine")
    done = epmpy("run", growing(tmp_path / "study", sensitivity=HEAD + "interco,1"), "--sensitivity", "-o", tmp_path)
    assert done.exit_code == 2 and (tmp_path / "projects.csv").read_text() == "mine"


def test_a_workbook_s_sheet_is_read():
    cases, _ = cases_of(TEMPLATE.parent / "study.xlsx")
    assert {"baseline~pDemandForecast_-01", "baseline~pFuelPrice~02", "baseline~NoInterconnection"} < set(cases)


@pytest.mark.parametrize(
    ("study", "first", "count"),
    [
        ("central-africa-dispatch/data_test", "pDemandForecast_01", 2),  # West Africa's has the same rows.
        ("libya/data_libya", "pSettings~VoLL_250", 15),
        ("zimbabwe/data_zim", "delayedHydro_alt", 2),
    ],
)
def test_published_tables_are_read_as_they_are(shared, tmp_path, study, first, count):
    copy = growing(tmp_path)
    shutil.copyfile(shared / "epm/studies" / study / "sensitivity.csv", copy / "sensitivity.csv")
    cases, _ = cases_of(copy)
    assert (next(iter(cases)), len(cases)) == (f"baseline~{first}", count)


@pytest.mark.slow
@pytest.mark.parametrize("study", ["libya/data_libya", "zimbabwe/data_zim"])
def test_a_real_study_is_the_same_once_its_tables_have_been_written_again(shared, tmp_path, study):
    inputs = drafts.load(Request(shared / "epm/studies" / study))
    names = ("pGenDataInput", "pStorageDataInput", "pGenDataInputDefault", "pDemandForecast", "pDemandProfile", "y")
    names += (
        "pFuelPrice",
        "pVREProfile",
        "pAvailability",
        "pAvailabilityDefault",
        "pNewTransmission",
        "pTransferLimit",
    )
    tables = {name: tmp_path / f"{name}.csv" for name in names if name != "y"}
    for name, path in tables.items():
        drafts.write(path, drafts.wide(inputs.blocks[name]))
    assert_same_data(read(inputs.request.source), read(inputs.request.source, tables=tables))


def test_an_older_study_must_be_converted_first(shared, tmp_path):
    done = epmpy("run", shared / "epm/studies/older-csv-layout/data_eapp", "--sensitivity", "-o", tmp_path / "out")
    assert done.exit_code == 2 and "epmpy convert" in done.stderr
