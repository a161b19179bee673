"""Each mistake is reported once, with its cell, cause and remedy."""

import pytest
from tests.inputs.helpers import PLANT_HEADER, PLANTS, TWO_ZONES, errors, read, said, small, values

TRADING = {"fEnableInternalExchange": 1}
FITTED = {"fUseSimplifiedDemand": 1}
FORECAST = "z,pe,2025,2030\nNorth,Peak,100,100\nNorth,Energy,700,700"
STORE = "g,z,tech,f,Status,Capacity,StorageDuration,CapacityMWh,Efficiency\nCell,North,Storage,Battery,1,"
LINES = "z,z2,EarliestEntry,MaximumNumOfLines,CapacityPerLine,CostPerLine,Status\n"

REFUSED = {
    "hydrogen": ({"fEnableH2Production": 1}, {}, "cell B8|hydrogen is switched on"),
    "no VoLL": ({"VoLL": ""}, {}, "the setting VoLL is missing"),
    "percent as a number": ({"WACC": 8}, {}, 'cell B2: WACC is "8", but must be from 0 to 1'),
    "setting not available": ({"DR": "NA"}, {}, 'DR is "NA", but must be a number'),
    "misspelt setting": ({"fEnableStorge": 1}, {}, 'Did you mean "fEnableStorage"?'),
    "both spinning reserves": (
        {"fApplyCountrySpinReserveConstraint": 1, "fApplySystemSpinReserveConstraint": 1},
        {},
        "are both on",
    ),
    "missing table": ({}, {"pFuelPrice": None}, "the table pFuelPrice is missing"),
    "empty table": ({}, {"y": "y"}, "y has no rows"),
    "missing file": ({}, {"config": "paramNames,file\nzcmap,zcmaps.csv"}, 'cell B2: there is no file "zcmaps.csv"'),
    "years out of order": ({}, {"y": "y\n2030\n2025"}, "cell A3: 2025 follows a later year"),
    "short year": ({}, {"pHours": "q,d,t1,t2\nQ1,d1,4380,4000"}, "adds up to 8,380 hours"),
    "zone in two countries": ({}, {"zcmap": "z,c\nNorth,Utopia\nNorth,Erewhon"}, "is in two countries"),
    "zone inside and outside": ({}, {"zext": "zext\nnorth"}, "both a zone of zcmap and an external zone"),
    "unknown fuel": ({}, {"pGenDataInput": PLANTS.replace("Gas,", "Gass,")}, 'cell D2: fuel "Gass"|mean "Gas"?'),
    "plant twice": ({}, {"pGenDataInput": PLANTS + "gasworks ,North,ICE,Oil,1,,,5"}, "cell A4|also at|cell A2"),
    "negative capacity": ({}, {"pGenDataInput": PLANTS.replace("150,10", "-1,10")}, "cell H2: Capacity is -1"),
    "special value": ({}, {"pFuelPrice": "c,f,2025,2030\nUtopia,Gas,2,NA"}, "cell D2|must be a finite number"),
    "availability in percent": ({}, {"pAvailability": "g,Q1\nGasworks,90"}, "cell B2|Write 90% as 0.9"),
    "profile above 1": ({}, {"pVREProfile": "z,tech,q,d,t1,t2\nNorth,PV,Q1,d1,0,1.2"}, "cell F2|from 0 to 1"),
    "stray season": (
        FITTED,
        {"pDemandForecast": FORECAST, "pDemandProfile": "z,q,d,t1,t2\nNorth,Q5,d1,1,0.5"},
        'cell B2|has "Q5", which is not in pHours',
    ),
    "flat profile": (
        FITTED,
        {"pDemandForecast": FORECAST, "pDemandProfile": "z,q,d,t1,t2\nNorth,Q1,d1,1,1"},
        "too flat",
    ),
    "no profile": (FITTED, {"pDemandForecast": FORECAST}, "no row in pDemandProfile"),
    "no demand": (FITTED, {}, "there is no demand"),
    "energy against duration": ({}, {"pStorageDataInput": STORE + "50,4,100,0.9"}, '"Cell" has 50 MW|4 h|is 100'),
    "half an hour": ({"fEnableStorage": 1}, {"pStorageDataInput": STORE + "50,0.5,,0.9"}, "cell G2|0.5 h"),
    "storage among plants": (
        {"fEnableStorage": 1},
        {"pGenDataInput": PLANTS + "Cell,North,Storage,Battery,1,2000,2060,5"},
        "no row in pStorageDataInput",
    ),
    "one-way line": (TRADING, TWO_ZONES | {"pTransferLimit": "z,z2,q,2025\nNorth,South,Q1,5"}, "but none back"),
    "no losses": (TRADING, TWO_ZONES | {"pLossFactorInternal": None}, "no loss factor for North to South"),
    "unequal losses": (
        TRADING,
        TWO_ZONES | {"pLossFactorInternal": "z,z2,2025,2030\nNorth,South,0.1,0.1\nSouth,North,0.1,0.2"},
        "0.1 from North to South, but 0.2 back",
    ),
    "new line twice": (
        TRADING,
        TWO_ZONES | {"pNewTransmission": LINES + "North,South,2030,1,5,1,3\nSouth,North,2030,1,5,1,3"},
        "given in both directions",
    ),
    "country without a margin": (
        {"fApplyPlanningReserveConstraint": 1},
        {"pPlanningReserveMargin": "c,value\nUtopya,0.1"},
        "no margin for Utopia",
    ),
}


@pytest.mark.sampled(3)
@pytest.mark.parametrize("name", REFUSED)
@pytest.mark.last
def test_a_mistake_gives_one_error(tmp_path, name):
    settings, tables, words = REFUSED[name]
    (error,) = errors(small(tmp_path, settings, **tables))
    for part in words.split("|"):
        assert part in str(error)
    assert error.place
    assert error.remedy


def test_a_limit_needs_every_season(tmp_path):
    hours = {"pHours": "q,d,t1,t2\nQ1,d1,2190,2190\nQ2,d1,2190,2190"}
    found = errors(small(tmp_path, TRADING, **TWO_ZONES | hours))
    assert "the limit from North to South is not given for Q2" in said(found, "lines")
    assert "pDemandData for North 2025 lacks Q2 d1 t1 and Q2 d1 t2" in said(found, "profile")


def test_epm_s_own_rules_can_be_made_warnings(tmp_path):
    source = small(tmp_path, pHours="q,d,t1,t2\nQ1,d1,1,1")
    assert "adds up to 2 hours" in said(read(source, overrides={"EPM_STRICT_CHECKS": "0"}).warnings, "hours")


@pytest.fixture(scope="module")
def warnings(tmp_path_factory):
    plants = f"""{PLANT_HEADER}
        Lauca,Nroth,CCGT,Gas,1,2000,2060,150,10
        Unlimited,North,CCGT,Gas,3,2030,,150,10,,,1,30
        Immortal,North,CCGT,Gas,3,2030,,150,10,,10,1,
        Gift,North,CCGT,Gas,3,2030,,150,10,,10,,30
        Undated,North,CCGT,Gas,3,2030,,150,10,,10,1,30
        Forgotten,North,CCGT,Gas,,2000,2060,150,10
        Fifth,North,CCGT,Gas,5,2000,2060,150,10
        Unpriced,North,ICE,Oil,1,2000,2060,150,10
        Unrated,North,CCGT,Gas,1,2000,2060,150
        Dark,North,PV,Solar,1,2000,2060,150
        Dry,North,ReservoirHydro,Water,1,2000,2060,150"""
    tables = TWO_ZONES | {
        "pGenDataInput": plants,
        "pNewTransmission": LINES + "North,South,2030,1,5,1,3",
        "pAvailability": "g,Q1,2025-01-02\nUnrated,0.9,0.9\nUnprised,0.5,",
        "pCapexTrajectoriesDefault": "z,tech,f,2025\nNorth,CCGT,Gas,1",
        "pDemandProfile": "z,q,d,t1,t2\nNorth,Q1,d1,0.5,",
        "pDemandForecast": "z,pe,2025,2030\nNorth,Peak,100000,100000\nNorth,Energy,700,700",
        "zext": "zext\nPool\nFar",
        "pAvailabilityDefault": "z,tech,f,Q1\nNorth,ICE,Oil,85",
        "pCarbonPrices": "y,value\n2025,5",
        "pGenDataInputDefault": "z,tech,f,MinLimitShare\nNorth,CCGT,Gas,0.3",
        "pExtTransferLimit": "z,zext,q,direction,2025,2030\nNorth,Pool,Q1,Import,5,5",
    }
    settings = {"fEnableExternalExchange": 1, "fApplyMUDT": 1, "fEnableCarbonPrice": 1, "Colour": 3}
    return read(small(tmp_path_factory.mktemp("warnings"), TRADING | FITTED | settings, **tables)).warnings


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("unknown-zone", 'B2: zone "Nroth" is not in zcmap, so plant "Lauca" is left out. Did you mean "North"?'),
        ("unknown-plant", 'Did you mean "Unpriced"?'),
        ("unknown-time", "turned the label into a date"),
        ("cannot-build", 'cell K3: "Unlimited" has no BuildLimitperYear'),
        ("cannot-build", "North to South cannot be built, since fAllowTransferExpansion is 0"),
        ("free-to-build", '"Immortal" has no Life'),
        ("free-to-build", '"Gift" has no Capex'),
        ("free-to-build", '"Undated" have no capex trajectory for 2030'),
        ("status", '"Forgotten" has no Status'),
        ("status", 'the Status of "Fifth" is 5'),
        ("free-fuel", '"Unpriced" has a HeatRate but no price for Oil'),
        ("free-fuel", '"Unrated" has a fuel price but no HeatRate'),
        ("no-output", '"Dark" has no hourly profile'),
        ("no-output", '"Dry" has no availability'),
        ("profile", "pDemandProfile for North lacks Q1 d1 t2"),
        ("forecast", "North has a load factor of 0%"),
        ("no-demand", "South has no demand"),
        ("no-trade", "joins no zone of the study to Far"),
        ("no-trade", "Pool has no price"),
        ("no-trade", "sMaxHourlyImportExternalShare is blank or 0"),
        ("settings", "fApplyMUDT has no effect without fDispatchMode"),
        ("settings", "fEnableCarbonPrice is on, but pCarbonPrice has nothing"),
        ("forecast", "the profile of North peaks at 0.5"),
        ("ignored-table", 'pCarbonPrices.csv: is not read by the model. Did you mean "pCarbonPrice"?'),
        ("ignored-column", 'it is now "MinGenShareAllHours"'),
        ("above-one", "pAvailabilityDefault.csv, cell D2: the availability of Unpriced passes 1"),
        ("ignored-setting", '"Colour" is not a setting'),
    ],
)
def test_a_likely_mistake_gives_a_warning(warnings, code, words):
    assert words in said(warnings, code)


def test_each_source_of_settings_replaces_the_one_before(tmp_path):
    (tmp_path / "own.toml").write_text('[costs]\nVOLL = 3\nCostSurplus = 3\nfEnableStorage = true\nmodeltype = "mip"')
    scenarios = "paramNames,Dear\npFuelPrice,sub\\Dear.CSV\nVoLL,2\nCostSurplus,2\nCostCurtail,2"
    source = small(tmp_path, scenarios=scenarios)
    small(tmp_path / "Sub", dear="c,f,2025,2030\nUtopia,Gas,9,9", other="f,value\nGas,0.07")
    options = {"settings": tmp_path / "own.toml", "tables": {"pfuelcarboncontent": tmp_path / "Sub/other.csv"}}
    study = read(source, scenario="dear", overrides={"voll": "4"}, **options)
    settings = values(study.data["pSettings"])
    assert [settings[name,] for name in ("costcurtail", "costsurplus", "voll", "fenablestorage")] == [2, 3, 4, 1]
    assert (study.data["pFuelPrice"]["value"][0], study.data["pFuelCarbonContent"]["value"][0]) == (9, 0.07)
    assert study.modeltype == "MIP"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"scenario": "deer"}, 'Did you mean "dear"?'),
        ({"scenario": "slip"}, 'cell C3: "pFuelPrices" is not read by the model. Did you mean "pFuelPrice"?'),
        ({"overrides": {"WAC": "1"}}, 'there is no setting "WAC". Did you mean "WACC"?'),
        ({"tables": {"pFuelPrices": "x.csv"}}, 'Did you mean "pFuelPrice"?'),
    ],
)
def test_an_unknown_name_in_an_option_is_refused(tmp_path, options, words):
    (error,) = errors(small(tmp_path, scenarios="paramNames,dear,slip\nVoLL,2\npFuelPrices,,y.csv"), **options)
    assert words in str(error)
