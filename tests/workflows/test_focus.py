"""``epmpy focus``. Costs are worked by arithmetic, or follow from duality and the regional run."""

import shutil

import pandas as pd
import pytest
from tests.results.test_guides import blocks, follow
from tests.support import ROOT, epmpy

import epmpy as package
from epmpy import focus
from epmpy.errors import InputError
from epmpy.workflows.focus import firm

slow = pytest.mark.slow
HOURS = 4380
SETTINGS = {
    **{"WACC": 0.1, "DR": 0.21, "VoLL": 1000, "ReserveVoLL": 50_000, "SpinReserveVoLL": 0},
    **{"fEnableCapacityExpansion": 1, "fEnableInternalExchange": 1, "fAllowTransferExpansion": 1},
}
PLANTS = "g,z,tech,f,Status,StYr,RetrYr,Capacity,VOM,HeatRate,FOMperMW\n"
TABLES = {
    "config": "paramNames,file\nmodeltype,RMIP",
    "y": "y\n2025\n2027",
    "zcmap": "z,c\nHome,Homeland\nAway,Abroad",
    "pHours": f"q,d,t1,t2\nQ,d1,{HOURS},{HOURS}",
    "pDemandData": "z,q,d,y,t1,t2\nHome,Q,d1,2025,100,100\nHome,Q,d1,2027,100,100\n"
    "Away,Q,d1,2025,100,600\nAway,Q,d1,2027,100,600",
    "pGenDataInput": PLANTS + "Mid,Home,ST,Coal,1,2000,2100,300,50,10,0\n"
    "Cheap,Away,ST,Coal,1,2000,2100,400,20,0,0\nDear,Away,ST,Coal,1,2000,2100,400,90,0,0",
    "pFuelPrice": "c,f,2025,2027\nAbroad,Gas,1,1",
    "pAvailabilityGeneric": "tech,f,value\nST,Coal,1\nROR,Water,1",
    "pFuelCarbonContent": "f,value\nCoal,0.1",
    "pTransferLimit": "z,z2,q,2025,2027\nHome,Away,Q,50,50\nAway,Home,Q,50,50",
    "pLossFactorInternal": "z,z2,2025,2027\nHome,Away,0.2,0.2",
}
YEARS = 1 + 2 / 1.21
"""2027 stands for two years, discounted by one."""
TRADING = HOURS * ((60 * 50 + 50 * 20) + (150 * 50 - 40 * 90))
"""A year. In t1, 50 MW are bought at $20 and 40 arrive. In t2, 50 MW are sent, and the 40 that arrive earn $90."""


def study(folder, settings=None, **tables):
    rows = "".join(f"\n,{name},{value}" for name, value in (SETTINGS | (settings or {})).items())
    folder.mkdir()
    for name, text in (TABLES | {"pSettings": f"Parameter,Abbreviation,value{rows}"} | tables).items():
        (folder / f"{name}.csv").write_text(f"{text}\n", encoding="utf-8")
    return folder


def focused(tmp_path, settings=None, fixes=(), form="", **tables):
    """The run of Homeland alone, and the warnings of making it."""
    source, new = study(tmp_path / "region", settings, **tables), tmp_path / f"new{form}"
    package.run(source, tmp_path / "out", fixes=fixes)
    warnings = focus(source, new, results=tmp_path / "out", country="Homeland")
    return package.run(new, fixes=fixes), "\n".join(warnings)


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    folder = tmp_path_factory.mktemp("focus")
    scenarios = "paramNames,dear,wide,abroad\nVoLL,2000,,\npTransferLimit,,wide.csv,\npDemandData,,,abroad.csv"
    source = study(
        folder / "region",
        scenarios=scenarios,
        wide=TABLES["pTransferLimit"].replace("50", "80"),
        abroad=TABLES["pDemandData"].replace("600", "500"),
    )
    package.run(source, folder / "out")
    return source, folder / "out"


def command(source, results, target, *options, country="Homeland"):
    return epmpy("focus", source, "--results", results, "--country", country, "-o", target, *options)


@pytest.mark.last
def test_trade_is_at_the_neighbours_undiscounted_prices_with_losses(region, tmp_path):
    done = command(*region, tmp_path / "new", country="homeland")
    assert done.exit_code == 0, done.output

    prices = pd.read_csv(tmp_path / "new/trade/pTradePrice.csv").query("y == 2027").set_index("zext")[["t1", "t2"]]
    assert prices.loc["Away_to_Home"].tolist() == pytest.approx([20 / 0.8, 90 / 0.8])
    assert prices.loc["Home_to_Away"].tolist() == pytest.approx([20 * 0.8, 90 * 0.8])
    assert package.run(tmp_path / "new").objective == pytest.approx(TRADING * YEARS)

    assert list(pd.read_csv(tmp_path / "new/scenarios.csv")) == ["paramNames", "dear"]
    assert '"wide" is left out, since it changes pTransferLimit' in done.stderr
    assert '"abroad" is left out, since it does not differ' in done.stderr


def test_an_unknown_country_gets_a_near_match(region, tmp_path):
    for country, hint in (("Homland", 'Did you mean "Homeland"?'), ("Away", 'It is a zone of "Abroad".')):
        done = command(*region, tmp_path / "new", country=country)
        assert done.exit_code == 2 and "zcmap.csv" in done.stderr and hint in done.stderr
    assert not list(tmp_path.iterdir())


def test_results_of_another_study_are_refused(region, tmp_path):
    done = command(*region, tmp_path / "new", "--scenario", "abroad")
    assert done.exit_code == 2 and not list(tmp_path.iterdir())
    assert "pDemandData for Away, Q, d1, 2025, t2 is 500 in the study and 600 in the run" in done.stderr


def test_nothing_is_overwritten(region):
    done = command(*region, region[0])
    assert done.exit_code == 2 and "exists already" in done.stderr


@slow
def test_a_line_that_was_built_a_price_of_zero_and_firm_imports(tmp_path):
    """The only line opens in 2027, when its 50 MW count towards the 200 MW that are needed. t1 is free abroad."""
    run, warnings = focused(
        tmp_path,
        {"fApplyPlanningReserveConstraint": 1, "fCountIntercoForReserves": 1},
        pGenDataInput=TABLES["pGenDataInput"].replace("400,20", "400,0").replace("300,50", "140,50"),
        pPlanningReserveMargin="c,value\nHomeland,1\nAbroad,0",
        pTransferLimit="z,z2,q,2025,2027",
        pNewTransmission="z,z2,EarliestEntry,MaximumNumOfLines,CapacityPerLine,CostPerLine,Status\nHome,Away,2027,1,50,1,3",
    )
    alone = HOURS * 200 * 50 + (200 - 140) * 50_000
    joined = HOURS * (60 * 50 + 140 * 50 - 40 * 0.8 * 90) + (200 - 140 - 50) * 50_000
    assert run.objective == pytest.approx(alone + joined * 2 / 1.21, rel=1e-7)
    assert "Home-Away (50 MW) are taken as built" in warnings


def test_firm_imports_may_rise_and_fall():
    levels = pd.Series([100.0, 250, 40, 0, 70], ["2025", "2026", "2030", "2031", "2040"])
    plants = firm.as_plants(levels, "Home", ["Border reserve 2025"])
    for year, level in levels.items():
        assert plants.query(f"StYr <= {year} < RetrYr")["Capacity"].sum() == level
    assert plants["g"].is_unique and "Border reserve 2025" not in set(plants["g"])
    assert not plants["RetrYr"].isin(levels.index.astype(int)).any()


@slow
@pytest.mark.parametrize("form", [".xlsx", ".gdx"])
def test_a_lossless_neighbour_keeps_its_name_in_each_form(tmp_path, form):
    run, _ = focused(tmp_path, form=form, pLossFactorInternal="z,z2,2025,2027\nHome,Away,0,0")
    assert run.symbols["zext"].iloc[:, 0].tolist() == ["Away"]
    assert run.objective == pytest.approx(HOURS * (50 * 50 + 50 * 20 + 150 * 50 - 50 * 90) * YEARS)


OUTSIDE = {
    "zext": "zext\nPool",
    "pExtTransferLimit": "z,zext,q,direction,2025,2027\nHome,Pool,Q,Import,10,10\nHome,Pool,Q,Export,10,10",
    "pTradePrice": "zext,q,d,y,t1,t2\nPool,Q,d1,2025,30,80\nPool,Q,d1,2027,30,80",
}
IMPORTS_ONLY = {"fEnableExternalExchange": 1, "sMaxHourlyImportExternalShare": 1}


@slow
def test_external_trade_is_kept_where_its_shares_allowed_it(tmp_path):
    """Imports at $30 displace $50 in t1, in 2025 alone. Exports at $80 are forbidden."""
    run, warnings = focused(tmp_path, IMPORTS_ONLY, pMaxAnnualExternalTradeShare="y,Homeland\n2025,0.5", **OUTSIDE)
    assert run.objective == pytest.approx(TRADING * YEARS - HOURS * 10 * (50 - 30))
    assert "no longer limits" not in warnings


@slow
def test_an_hour_without_a_price_stays_without_trade(tmp_path):
    tables = OUTSIDE | {"pTradePrice": "zext,q,d,y,t1,t2\nPool,Q,d1,2025,30,80\nPool,Q,d1,2027,EPS,80"}
    run, _ = focused(tmp_path, IMPORTS_ONLY, pMaxAnnualExternalTradeShare="y,Homeland\n2025,1\n2027,1", **tables)
    assert run.objective == pytest.approx(TRADING * YEARS - HOURS * 10 * (50 - 30))


@slow
def test_what_cannot_be_carried_over_is_named_and_kept(tmp_path):
    rules = {"fApplyPlanningReserveConstraint": 1, "sReserveMarginPct": 0.1, "fApplySystemSpinReserveConstraint": 1}
    rules |= {"fApplyCapitalConstraint": 1, "sMaxCapitalInvestment": 5, "fApplyContractedTrade": 2}
    _, warnings = focused(
        tmp_path,
        IMPORTS_ONLY | rules,
        pMaxAnnualExternalTradeShare="y,Homeland\n2025,0.01",
        pMinImport="z,z2,2025,2027\nAway,Home,5,5",
        pContractedTradeFlag="z,z2,q,value\nHome,Away,Q,1",
        **OUTSIDE,
    )
    kept = (tmp_path / "new/focus_notes.csv").read_text(encoding="utf-8")
    for words in (
        "pMaxAnnualExternalTradeShare no longer limits imports with Pool",
        "pMinImport from Away to Home",
        "contracts from Home to Away",
        *(f"{name} is now 0" for name in ("sReserveMarginPct", "fApplySystemSpinReserveConstraint")),
        "fApplyCapitalConstraint is now 0",
    ):
        assert words in warnings and words in kept


@slow
def test_a_regional_cap_that_binds_is_shared_as_in_the_run(tmp_path):
    """Only Homeland emits, 1 t/MWh. The cap of 2025 leaves 20 of the 50 MW that it would export in t2."""
    caps = f"y,value\n2025,{HOURS * (60 + 120)}\n2027,1e9"
    run, warnings = focused(tmp_path, {"fApplySystemCo2Constraint": 1, "CO2backstop": 500}, pEmissionsTotal=caps)
    assert run.objective == pytest.approx(TRADING * YEARS + HOURS * 30 * (0.8 * 90 - 50))
    assert "binds in 2025." in warnings


@slow
def test_a_river_keeps_the_availability_that_it_borrowed_abroad(tmp_path):
    """20 MW at the other river's 25% displace 5 MW at $50."""
    rivers = "\nBrook,Home,ROR,Water,1,2000,2100,20,0,0,0\nStream,Away,ROR,Water,1,2000,2100,4,0,0,0"
    run, warnings = focused(
        tmp_path,
        {"EPM_FILL_HYDRO_AVAILABILITY": 1, "EPM_FILL_ROR_FROM_AVAILABILITY": 1},
        pGenDataInput=TABLES["pGenDataInput"] + rivers,
        pAvailabilityCustom="g,Q\nStream,0.25",
    )
    assert run.objective == pytest.approx((TRADING - 8760 * 5 * 50) * YEARS) and "completes" not in warnings


@slow
def test_storage_keeps_its_generic_defaults(tmp_path):
    run, warnings = focused(
        tmp_path,
        {"fEnableStorage": 1},
        pStorageDataInput="g,z,tech,f,Status,Capacity,CapacityMWh\nCell,Home,Storage,Battery,1,10,10",
        pStorageDataInputDefault="z,tech,f,Efficiency\nAway,Storage,Battery,0.9",
        pStorageDataInputGeneric="tech,f,Efficiency\nStorage,Battery,0.7",
    )
    assert 0.7 in set(run.symbols["pStorageData"]["value"]) and "completes" not in warnings


@slow
def test_a_series_that_epm_reads_otherwise_alone_is_named(tmp_path):
    """EPM drops a series of one year, but only if another has two."""
    _, warnings = focused(tmp_path, pFuelPrice="c,f,2025,2027\nAbroad,Gas,1,1\nHomeland,Coal,2,")
    assert "pVarCost for Mid, Coal, 2025 is 50 in the region and 70 in the new study" in warnings


@slow
def test_the_scenario_and_the_fixes_are_those_of_the_run(region, tmp_path):
    """On 80 MW, 64 arrive. Each calendar year is discounted."""
    package.run(region[0], tmp_path / "out", scenario="wide", fixes="discounting")
    warnings = focus(region[0], tmp_path / "new", results=tmp_path / "out", country="Homeland")
    assert "Run the new one with --fix discounting." in "".join(warnings)
    year = HOURS * (36 * 50 + 80 * 20 + 180 * 50 - 64 * 90)
    cost = package.run(tmp_path / "new", fixes="discounting").objective
    assert cost == pytest.approx(year * (1 + 1 / 1.21 + 1 / 1.21**2))


@slow
@pytest.mark.parametrize(
    ("table", "old", "new", "words"),
    [
        ("pDemandData", "600", "500", "demand [GWh] for Away, 2025"),
        ("pGenDataInput", "400,90", "400,95", "running cost [$/MWh] for Dear"),
        ("pGenDataInput", "Dear", "Other", "only the run has the plant Dear"),
        ("pTransferLimit", "50", "60", "line capacity [MW] for Home, Away"),
        ("pSettings", "0.21", "0.1", "pSettings for DR"),
        ("y", "2027", "2028", "only the run has the year 2027"),
    ],
)
def test_report_tables_alone_are_held_against_the_study(region, tmp_path, table, old, new, words):
    reports = shutil.copytree(region[1] / "output_csv", tmp_path / "reports")
    file = shutil.copytree(region[0], tmp_path / "other") / f"{table}.csv"
    file.write_text(file.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match="is not a run of this study") as refused:
        focus(file.parent, tmp_path / "new", results=reports, country="Homeland")
    assert words in str(refused.value)


def cost_at_neighbours_prices(symbols, country):
    """A country's discounted cost in a regional run, without its share of border lines. It has no others."""

    def frame(name, keys, column="value"):
        records = symbols[name]
        return records.iloc[:, : len(keys)].astype(str).set_axis(keys, axis=1).assign(**{name: records[column]})

    zones = symbols["zcmap"].iloc[:, 0][symbols["zcmap"].iloc[:, 1] == country].astype(str)
    flows = frame("vFlow", ["z", "z2", "q", "d", "t", "y"], "level").merge(frame("pHours", ["q", "d", "t"]))
    flows = flows[flows["z"].isin(zones) != flows["z2"].isin(zones)]
    flows = flows.assign(there=flows["z"].mask(flows["z"].isin(zones), flows["z2"]))
    flows = flows.merge(frame("pHourlyPrice", ["there", "q", "d", "t", "y"]))
    flows = flows.merge(frame("pLossFactorInternal", ["z", "z2", "y"]))
    bought = flows["vFlow"].mask(flows["z"].isin(zones), -flows["vFlow"] * (1 - flows["pLossFactorInternal"]))
    trade = (bought * flows["pHourlyPrice"] * flows["pHours"]).groupby(flows["y"]).sum()
    own = frame("vYearlyTotalCost", ["c", "y"], "level").query("c == @country").set_index("y")["vYearlyTotalCost"]
    lines = frame("vAnnualizedTransmissionCapex", ["z", "y"], "level").query("z in @zones")
    weights = frame("pRR", ["y"]).merge(frame("pWeightYear", ["y"])).set_index("y").prod(axis=1)
    return ((own + trade - lines.groupby("y")["vAnnualizedTransmissionCapex"].sum()) * weights).sum(skipna=False)


@slow
def test_each_country_of_the_template_costs_what_it_did_in_the_region(tmp_path):
    """By duality, once the rules that join the countries otherwise than by flows are off."""
    source = ROOT / "input_templates/epm/csv"
    shares = tmp_path / "shares.csv"
    shares.write_text("y,Teralia\n2025,1\n2030,1\n2035,1\n", encoding="utf-8")
    changes = {"settings": {"sReserveMarginPct": 0, "sPeakLoadProximityThreshold": 0}}
    changes["tables"] = {"pMaxAnnualExternalTradeShare": shares}
    regional = package.run(source, tmp_path / "out", modeltype="RMIP", **changes)
    for country in ("Marovia", "Teralia"):
        focus(source, tmp_path / country, results=tmp_path / "out", country=country, **changes)
        alone = package.run(tmp_path / country, modeltype="RMIP")
        assert alone.objective == pytest.approx(cost_at_neighbours_prices(regional.symbols, country), rel=1e-7)


@slow
def test_a_country_of_a_run_by_gams(shared, central_africa, tmp_path):
    """GAMS reports no hourly flows, so they come from our run, which is the same optimum."""
    from epmpy.tables.gdx import read_gdx

    folder = shared / "epm/gams-runs/central-africa"
    symbols = {name: symbol.records for name, symbol in read_gdx(central_africa / "results.gdx").items()}
    focus(folder / "input/data_test", tmp_path / "new", results=folder / "expected", country="Angola")
    assert package.run(tmp_path / "new").objective == pytest.approx(
        cost_at_neighbours_prices(symbols, "Angola"), rel=1e-6
    )

    done = command(folder / "input/data_test", folder.parent / "west-africa/expected", tmp_path / "x", country="Angola")
    assert done.exit_code == 2 and "only the run has the zone Benin" in done.stderr


@slow
def test_the_guide(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow("one-country.md")
    assert set(pd.read_csv("marovia-out/overview/capacity.csv")["zone"]) == {"Coast", "Highlands"}
    exec(*blocks("one-country.md", "python"), {})
    assert pd.read_csv("teralia/zcmap.csv")["z"].tolist() == ["Plains"]
