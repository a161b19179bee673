"""``epmpy days``. Expected values are those of the hourly data, or follow from it by arithmetic."""

import calendar
import shutil

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from tests.results.test_guides import blocks, follow
from tests.support import ROOT, epmpy

import epmpy as package
from epmpy import typical_days
from epmpy.errors import InputError
from epmpy.models.epm import MODEL
from epmpy.models.study import Request
from epmpy.workflows.days.grouping import group_days
from epmpy.workflows.days.hourly import read_hourly
from epmpy.workflows.days.profiles import Profiles
from epmpy.workflows.days.shaping import on_typical_days

slow = pytest.mark.slow
TEMPLATE = ROOT / "input_templates/epm/csv"
HOURS = [f"t{hour}" for hour in range(1, 25)]
DATES = [(month, day + 1) for month in range(1, 13) for day in range(calendar.monthrange(2001, month)[1])]
DRY = np.array([month in (10, 11, 12, 1, 2, 3) for month, _ in DATES])
SETTINGS = "Parameter,Abbreviation,value\n,WACC,0.1\n,DR,0\n,VoLL,1000\n,ReserveVoLL,0\n,SpinReserveVoLL,0\n"
OUTSIDE = ",fEnableExternalExchange,1\n,sMaxHourlyImportExternalShare,1\n"
PLANTS = "g,z,tech,f,Status,StYr,RetrYr,Capacity,VOM,HeatRate,FOMperMW\n"


def write(path, days, **series):
    """Each series is named by its labels, joined by underscores, as is the header of the keys in ``path``'s stem."""
    name, _, keys = path.stem.partition("-")
    lines = [[*filter(None, keys.split("_")), "q", "d", *HOURS[: next(iter(series.values())).shape[1]]]]
    for labels, values in series.items():
        lines += [[*filter(None, labels.split("_")), *day, *row] for day, row in zip(days, values, strict=True)]
    text = "\n".join(",".join(map(str, line)) for line in lines).replace("nan", "")
    path.with_name(f"{name}.csv").write_text(text, encoding="utf-8")


def listed_study(folder, days, load, wind, price, more_settings=""):
    """One zone with 80 MW at $40, 50 MW of wind, and 10 MW of imports."""
    folder.mkdir()
    seasons = list(dict.fromkeys(season for season, _ in days))
    for name, text in {
        "pSettings": SETTINGS + OUTSIDE + more_settings,
        "y": "y\n2025",
        "zcmap": "z,c\nA,A",
        "pGenDataInput": PLANTS + "Coal,A,ST,Coal,1,2000,2100,80,40,0,0\nMill,A,OnshoreWind,Wind,1,2000,2100,50,0,0,0",
        "pFuelPrice": "c,f,2025\nA,Gas,1",
        "pAvailabilityGeneric": "tech,f,value\nST,Coal,1\nOnshoreWind,Wind,1",
        "zext": "zext\nPool",
        "pExtTransferLimit": "z,zext,q,direction,2025" + "".join(f"\nA,Pool,{q},Import,10" for q in seasons),
        "pMaxAnnualExternalTradeShare": "y,A\n2025,1",
        "scenarios": "paramNames,calm,coarse\npVREgenProfile,calm.csv,\npHours,,coarse.csv",
        "coarse": "q,d,t1\nQ,d1,8760",
    }.items():
        (folder / f"{name}.csv").write_text(f"{text}\n", encoding="utf-8")
    write(folder / "pHours-", days, _=np.ones_like(load))
    write(folder / "pDemandData-z_y", days, A_2025=load)
    write(folder / "pVREgenProfile-g", days, Mill=wind)
    write(folder / "calm-g", days, Mill=wind / 2)
    write(folder / "pTradePrice-zext_y", days, Pool_2025=price)
    return folder


def three_kinds_of_day():
    """Demand, wind and price. The year has a windy and a calm kind of day, and one of peak demand."""
    kind = np.arange(365) % 2
    kind[40] = 2
    shape = np.linspace(0.6, 1, 24)
    load, wind, price = (np.array(levels)[kind, None] for levels in ([70, 90, 130], [0.8, 0.2, 0.1], [20, 60, 200]))
    return load * shape, wind * shape[::-1], price * shape


def merit_order_cost(load, wind, price):
    left = np.maximum(load - 50 * wind, 0)
    first = np.minimum(left, 10) * (price < 40)
    coal = np.minimum(left - first, 80)
    later = np.minimum(left - first - coal, 10 - first)
    return ((first + later) * price + coal * 40 + (left - first - coal - later) * 1000).sum()


@pytest.mark.last
def test_a_year_of_three_kinds_of_day_costs_the_same_on_three_days(tmp_path):
    load, wind, price = three_kinds_of_day()
    days = [("Cold" if day < 100 else "Warm", f"d{day + 1}") for day in range(365)]
    source = listed_study(tmp_path / "year", days, load, wind, price)
    done = epmpy("days", source, "--days", 3, "-o", tmp_path / "new")
    assert done.exit_code == 0, done.output

    assert package.run(tmp_path / "new").objective == pytest.approx(merit_order_cost(load, wind, price))
    calm = package.run(tmp_path / "new", scenario="calm")
    assert calm.objective == pytest.approx(merit_order_cost(load, wind / 2, price))
    assert not [warning for warning in calm.warnings if "hourly_" in warning]
    assert 'scenario "coarse" is left out, since it has another pHours' in done.stderr
    assert sorted(pd.read_csv(tmp_path / "new/pHours.csv").query("q == 'Cold'")["t1"]) == [1, 49, 50]
    errors = pd.read_csv(tmp_path / "new/hourly/hourly_errors.csv")
    assert len(errors) == 4 and not errors.select_dtypes("number").to_numpy().any()


def hourly(name):
    return pd.read_csv(TEMPLATE / f"hourly/hourly_{name}.csv")[HOURS].to_numpy(float)


def over_the_year(folder, table, query):
    """A series of the new study on each date, by its calendar."""
    dates = pd.read_csv(folder / "hourly/hourly_calendar.csv").rename(columns={"typical_day": "d"})
    return dates.merge(pd.read_csv(folder / f"{table}.csv").query(query), "left", ["q", "d"])[HOURS].to_numpy()


@slow
def test_the_template_keeps_its_peak_day_and_the_energy_of_each_season(tmp_path):
    new = tmp_path / "new"
    made = typical_days(TEMPLATE, new, days=3)
    demand, wind = hourly("demand") / 900, hourly("OnshoreWind")
    new_demand = over_the_year(new, "load/pDemandProfile", "z == 'Coast'")
    new_wind = over_the_year(new, "supply/pVREProfile", "tech == 'OnshoreWind'")

    weights = pd.read_csv(new / "pHours.csv").set_index(["q", "d"])["t1"]
    assert weights.to_dict() == made.calendar.groupby(["q", "typical_day"]).size().to_dict() and len(weights) == 6
    for real, model in ((demand, new_demand), (wind, new_wind)):
        assert [model[DRY].sum(), model[~DRY].sum()] == pytest.approx([real[DRY].sum(), real[~DRY].sum()], rel=1e-8)
    peak = new_demand.max(axis=1).argmax()
    assert demand[peak].max() == 1 and np.allclose([new_demand[peak], new_wind[peak]], [demand[peak], wind[peak]])

    gap = np.sort(new_wind, axis=None) - np.sort(wind, axis=None)
    stated = made.errors.set_index("series").loc["Coast OnshoreWind", ["curve_rms_pct", "curve_max_pct"]]
    assert stated.tolist() == pytest.approx([100 * gap.std() / 0.95, 100 * abs(gap).max() / 0.95], abs=1e-3)

    # What has no hourly data keeps the mean of the study's own days.
    prices = over_the_year(new, "trade/pTradePrice", "y == 2025")
    assert prices[DRY, 0] == pytest.approx((130 * 55 + 52 * 50) / 182)
    plains, own = (
        over_the_year(new, "load/pDemandProfile", "z == 'Plains'"),
        pd.read_csv(TEMPLATE / "load/pDemandProfile.csv"),
    )
    assert plains.max() == 1
    assert plains.sum() == pytest.approx(own.query("z == 'Plains'")[HOURS].sum(axis=1) @ np.array([130, 52, 131, 52]))
    assert "no hourly data for Highlands and Plains" in "".join(made.warnings)


@settings(max_examples=25)
@given(arrays(float, (3, 12, 4), elements=st.sampled_from([0, 0.5, 0.6, 0.9, 1])), st.integers(1, 6))
def test_any_profiles_keep_their_energy_and_their_bounds(values, count):
    seasons = pd.Series(["a"] * 6 + ["b"] * 6)
    groups = group_days(seasons, count, np.hstack(list(values)), [values.sum(axis=0)])
    year = Profiles("pDemandProfile", pd.DataFrame({"z": list("xyz")}), values, np.ones(3, dtype=bool))
    model = on_typical_days(year, groups).values[:, groups.of_day]

    assert groups.labels["q"].tolist() == ["a"] * count + ["b"] * count
    assert model[:, :6].sum(axis=(1, 2)) == pytest.approx(values[:, :6].sum(axis=(1, 2)))
    assert model[:, 6:].sum(axis=(1, 2)) == pytest.approx(values[:, 6:].sum(axis=(1, 2)))
    assert model.min() >= 0 and (model.max(axis=(1, 2)) <= values.max(axis=(1, 2))).all()
    assert count == 1 or model.sum(axis=0).max() >= values.sum(axis=0).max() - 1e-9


def test_a_zone_keeps_its_peak_without_a_day_of_its_own():
    """The mean day is 4, 6, 8. The peak of 10 leaves 8 to the other hours, in the proportion of the middle day."""
    values = np.array([[[3.0, 5, 6], [4, 6, 8], [5, 7, 10]]])
    groups = group_days(pd.Series(["a"] * 3), 1, values[0], [values[0]])
    year = Profiles("pDemandData", pd.DataFrame({"z": ["A"]}), values, np.ones(1, dtype=bool))
    assert on_typical_days(year, groups).values.ravel() == pytest.approx([3.2, 4.8, 10])


def test_an_hour_without_a_price_gets_none():
    values = np.array([[[10.0, np.nan], [20, np.nan], [60, 5]]])
    groups = group_days(pd.Series(["a"] * 3), 1, np.nan_to_num(values[0]), [])
    year = Profiles("pTradePrice", pd.DataFrame({"zext": ["Pool"]}), values, np.ones(1, dtype=bool))
    assert on_typical_days(year, groups).values.ravel() == pytest.approx([20, np.nan], nan_ok=True)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Reads one file of hourly data for the template."""
    study, inputs = MODEL.read(Request(TEMPLATE)), MODEL.load(Request(TEMPLATE))
    inputs.companions = {}

    def read(text, name="PV", months=None):
        inputs.problems.clear()
        (file := tmp_path_factory.mktemp("hourly") / "data.csv").write_text(text, encoding="utf-8")
        return *read_hourly(inputs, study, {name: file}, months or {"Dry": "10-3", "Wet": "4-9"}), inputs.problems

    return read


def long_form(first_hour=0, dates=DATES, header="zone,month,day,hour,value"):
    """The value is the hour, from 0, in hundredths."""
    rows = (f"Coast,{month},{day},{hour + first_hour},{hour / 100}" for month, day in dates for hour in range(24))
    return "\n".join([header, *rows, ""])


@pytest.mark.parametrize(
    "text",
    [long_form(), long_form(1, [(2, 29), *DATES[::-1]], "Zone,season,day,hour,2018")],
    ids=["as EPM has it", "from hour 1, backwards, in a leap year"],
)
def test_the_long_form(read, text):
    [series], months, _ = read(text)
    assert series.labels == ("Coast", "PV") and (series.values == np.arange(24) / 100).all()
    assert [month for month, season in months.items() if season == "Dry"] == [10, 11, 12, 1, 2, 3]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Coast,1,1,5,0.05\n", "", "data.csv: Coast lacks 8,713 hours, starting with month 1, day 1, hour 5"),
        ("1,1,5,0.05", "1,1,5,35", "cell E7: the value for Coast is 35, but must be from 0 to 1"),
        ("1,1,5,0.05", "1,1,5,n/a", "cell E7"),
        ("1,1,5,", "1,1,24,", 'cell D7: "24" is not an hour of the day'),
        ("1,1,5,", "1,1,04,", "cell D7: Coast has hour 04 of month 1, day 1 twice"),
        ("1,1,5,", "4,31,5,", "cell C7: month 4 has no day 31"),
        ("1,1,5,", "13,1,5,", "cell B7: 13 is not a month"),
        ("Coast", "Coats", 'cell A2: the study has no zone "Coats". Did you mean "Coast"?'),
        ("Coast,1,1,5,", "Cost,1,1,5,", 'cell A7: the study has no zone "Cost"'),
    ],
)
def test_a_faulty_file_is_refused_with_its_cell(read, old, new, words):
    with pytest.raises(InputError) as refused:
        read(long_form(dates=DATES[:2]).replace(old, new))
    assert words in str(refused.value)


def test_an_unknown_kind_of_file_is_refused(read):
    with pytest.raises(InputError, match=r'--hourly OnshoreWnd: .* Did you mean "OnshoreWind"'):
        read("", "OnshoreWnd")


@slow
@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--season", "Dyr=1-6"], 'pHours has no season "Dyr"'),
        (["--season", "Dry=1-6", "--season", "Wet=6-12"], "month 6 is given twice"),
        (["--season", "Dry=1-6", "--season", "Wet=8-12"], "month 7 has no season"),
        (["--season", "Dry=1-12"], "the season Wet has no month"),
        (["--season", "Dry=May"], '"May" is not a month'),
        (["--hourly", "PV=absent.csv"], "absent.csv"),
        (["--days", 183], "from 1 to 182, the days of the season Dry"),
    ],
)
def test_bad_options_write_nothing(tmp_path, options, words):
    done = epmpy("days", TEMPLATE, "--days", 2, "-o", tmp_path / "new", *options)
    assert done.exit_code == 2 and words in done.stderr and not list(tmp_path.iterdir())


@slow
@pytest.mark.parametrize("form", [".xlsx", ".gdx"])
def test_dispatch_mode_is_left_in_each_form(tmp_path, form):
    load, wind, price = three_kinds_of_day()
    days = [(f"m{month}", f"d{day}") for month, day in DATES]
    source = listed_study(tmp_path / "year", days, load, wind, price, ",fDispatchMode,1\n,fApplyMUDT,1\n")
    made = typical_days(source, new := tmp_path / f"new{form}", days=3)
    assert "these are now 0: fApplyMUDT" in "".join(made.warnings)

    run = package.run(new)
    assert run.objective == pytest.approx(merit_order_cost(load, wind, price))
    assert not [warning for warning in run.warnings if "hourly_" in warning]
    with pytest.raises(InputError, match="on 36 typical days already, and has no hourly data"):
        typical_days(new, tmp_path / "again", days=2)


@slow
def test_a_blank_in_a_plants_profile_is_its_zones_value(tmp_path):
    load, wind, price = three_kinds_of_day()
    days = [("Year", f"d{day + 1}") for day in range(365)]
    source = listed_study(tmp_path / "year", days, load, np.where(np.arange(365)[:, None] % 3, wind, np.nan), price)
    write(source / "pVREProfile-z_tech", days, A_OnshoreWind=wind)
    typical_days(source, tmp_path / "new", days=3)
    assert package.run(tmp_path / "new").objective == pytest.approx(merit_order_cost(load, wind, price))


@slow
def test_pdemanddata_takes_an_hourly_shape_and_a_scenario_keeps_its_own_profile(tmp_path):
    flat, days = np.ones((1, 24)), [("Year", "d1")]
    load = np.linspace(60, 100, 24)[None]
    source = listed_study(tmp_path / "coarse", days, load, 0.4 * flat, 50 * flat)
    write(source / "pHours-", days, _=365 * flat)
    (tmp_path / "load.csv").write_text(long_form().replace("Coast", "A"), encoding="utf-8")
    (tmp_path / "mill.csv").write_text(long_form().replace("Coast", "Mill"), encoding="utf-8")
    typical_days(
        source,
        new := tmp_path / "new",
        days=2,
        hourly={"demand": tmp_path / "load.csv", "plants": tmp_path / "mill.csv"},
    )

    demand = over_the_year(new, "load/pDemandData", "z == 'A'")
    assert [demand.max(), demand.sum()] == pytest.approx([100, 80 * 8760])
    assert np.allclose(over_the_year(new, "supply/pVREgenProfile", "g == 'Mill'"), np.arange(24) / 100)
    assert np.allclose(over_the_year(new, "scenarios/pVREgenProfile_calm", "g == 'Mill'"), 0.2)


@slow
def test_hourly_demand_can_be_a_zones_only_profile(tmp_path):
    source = shutil.copytree(TEMPLATE, tmp_path / "study")
    profiles = pd.read_csv(file := source / "load/pDemandProfile.csv")
    profiles.query("z != 'Coast'").to_csv(file, index=False)
    typical_days(source, tmp_path / "new", days=2)
    assert over_the_year(tmp_path / "new", "load/pDemandProfile", "z == 'Coast'").sum() == pytest.approx(
        hourly("demand").sum() / 900
    )
    profiles.query("z != 'Plains'").to_csv(file, index=False)
    with pytest.raises(InputError, match="Plains has a demand forecast, but no profile"):
        typical_days(source, tmp_path / "other", days=2)


@slow
def test_the_guide(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow("typical-days.md")
    coast = pd.read_csv("out/output_csv/pYearlyZoneMerged.csv").query("z == 'Coast' and y == 2025")
    demand = coast.set_index("attribute")["value"][["DemandPeakZone", "DemandEnergyZone"]]
    assert demand.tolist() == pytest.approx([900, 5600])
    exec(*blocks("typical-days.md", "python"), {})
    assert len(pd.read_csv("eight-days/pHours.csv")) == 2 * 8
