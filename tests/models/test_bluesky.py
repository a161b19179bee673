"""BlueSky on studies that are worked by arithmetic. A price of 1 $/MWh costs K dollars a GWh, and unmet load 500."""

from dataclasses import replace
from math import sqrt

import pytest
from tests.models import cases
from tests.models.cases import Case

from epmpy import models
from epmpy.models.bluesky.checks import NEEDS

K = 1000
GAS, PEAKER, HYDROGEN, HYDRO, BATTERY, WIND, SOLAR = 1, 2, 5, 10, 12, 14, 15
SUBSETS = (
    "tech,T_conv,T_re,T_hydro,T_stor,T_vre,T_wind,T_solar,T_h2,T_disp,T_gen; 1,x,,,,,,,,x,x; 2,,,,,,,,,x,x;"
    "5,,,,,,,,x,x,x; 10,,x,x,,,,,,x,x; 12,,,,x,,,,,,; 14,,,,,x,x,,,,x; 15,,,,,x,,x,,,x"
)
OFF = dict.fromkeys(("sw_trade", "sw_expansion", "sw_rm", "sw_reserves", "sw_agg_years"), 0)
HEADERS = {
    "cw_s_day": "Index_day,Map_day,Map_s",
    "cw_hr": "Index_hour,Map_hour",
    "sw_builds": "tech,step,builds",
    "sw_retires": "tech,step,retires",
}
HEADERS |= {
    table.name: ",".join([*table.key_names, table.value.name]) for table in models.get("bluesky").tables if table.value
}


def system(load, units, years=(2030,), **rows):
    """One day of season 2 in region 1. A unit is (tech, step, GW, $/MWh); other tables are given as their rows."""
    hours = range(1, len(load) + 1)
    rows = {
        "cw_s_day": [(1, 1, 2)],
        "cw_hr": [(hour, hour) for hour in hours],
        "BaseLoad": [(1, hour, load[hour - 1]) for hour in hours],
        "LoadScalar": [(year, 1) for year in years],
        "SupplyCurve": [(1, tech, step, year, size) for tech, step, size, _ in units for year in years],
        "SupplyPrice": [(1, 2, tech, step, year, price) for tech, step, _, price in units for year in years],
    } | rows
    return {"tech_subsets": SUBSETS} | tables(**rows)


def tables(**rows):
    return {name: "; ".join([HEADERS[name], *(",".join(map(str, row)) for row in rows[name])]) for name in rows}


def factors(tech, series):
    return [(tech, 1, 1, hour, factor) for hour, factor in enumerate(series, 1)]


def battery(wind, efficiency=1, duration=10, price=0):
    """Free wind, a battery of 2 GW, and 5 GW of load in the last hour, which a peaker at 50 can serve."""
    units = [(WIND, 1, 100, 0), (BATTERY, 1, 2, price), (PEAKER, 1, 10, 50)]
    storage = {"BatteryEfficiency": [(BATTERY, efficiency)], "HourstoBuy": [(BATTERY, duration)]}
    return system([0] * (len(wind) - 1) + [5], units, CapFactorVRE=factors(WIND, wind), **storage)


def margin(duration):
    """A load of 10 needs 12 GW; there are 10 of gas and a battery of 1, and peakers cost 30 to build."""
    return system(
        [10],
        [(GAS, 1, 10, 10), (BATTERY, 1, 1, 0), (PEAKER, 1, 0, 50)],
        BatteryEfficiency=[(BATTERY, 1)],
        HourstoBuy=[(BATTERY, duration)],
        ReserveMargin=[(1, 0.2)],
        CapCost=[(1, PEAKER, 2030, 1, 30)],
        sw_builds=[(PEAKER, 1, 1)],
    )


def learning(load, units, **rows):
    """The last unit can be built at 100, with a learning rate of 1."""
    tech, step = units[-1][:2]
    return system(
        load,
        units,
        (2030, 2040),
        CapCost=[(1, tech, year, step, 7) for year in (2030, 2040)],
        CapCostInitial=[(1, tech, step, 100)],
        LearningRate=[(tech, 1)],
        sw_builds=[(tech, step, 1)],
        **rows,
    )


def case(tables, objective, matters="", fixes="", **settings):
    """The tables that a switch needs are there, if empty."""
    needed = {name: HEADERS[name] for switch in NEEDS if settings.get(switch) for name in NEEDS[switch]}
    return Case(needed | tables, objective, matters, OFF | {"years": 2030, "scale_load": "annual"} | settings, fixes)


RIVER = system([4], [(HYDRO, 2, 4, 0), (GAS, 1, 10, 10)], HydroCapFactor=[(1, 2, 0.5)])
GHOST = system([4], [(WIND, 1, 0, 1), (GAS, 1, 10, 10)])
TWO_BURNERS = system(
    [3], [(HYDROGEN, 1, 1, 0), (HYDROGEN, 2, 2, 0)], H2Price=[(1, 2, HYDROGEN, step, 2030, 1.384) for step in (1, 2)]
)
NEW_GAS = system(
    [5],
    [(GAS, 1, 2, 10), (GAS, 2, 0, 20)],
    CapCost=[(1, GAS, 2030, 2, 30)],
    sw_builds=[(GAS, 2, 1)],
    FOMCost=[(1, GAS, 1, 100), (1, GAS, 2, 50)],
)
NEIGHBOUR = system([10], [(PEAKER, 1, 10, 50)]) | tables(
    BaseLoad=[(1, 1, 10), (2, 1, 0)],
    SupplyCurve=[(1, PEAKER, 1, 2030, 10), (2, GAS, 1, 2030, 100)],
    SupplyPrice=[(1, 2, PEAKER, 1, 2030, 50), (2, 2, GAS, 1, 2030, 10)],
    TranLimit=[(1, 2, 2, 2030, 5)],
    TranCost=[(1, 2, 2030, 2)],
)
RESERVES = system(
    [100],
    [(GAS, 1, 70, 10), (PEAKER, 1, 50, 50), (WIND, 1, 40, 0), (SOLAR, 1, 50, 0)],
    CapFactorVRE=factors(WIND, [0.5]) + factors(SOLAR, [0.2]),
    ResTechUpperBound=[(kind, GAS, 1) for kind in ("spinning", "regulation", "flex")],
    RegReservesCost=[(GAS, 2)],
)
GROWTH = learning([1], [(GAS, 1, 1, 0)], LoadScalar=[(2030, 1), (2040, 10)])
LEARN = {"years": "2030, 2040", "sw_expansion": 1}

CASES = {
    # Of 5 GWh sent at 10 + 2, 4.5 arrive. The other 5.5 go unmet at 40, which is cheaper than the peaker.
    "losses and the penalty are settings": case(
        NEIGHBOUR, (5 * 12 + 5.5 * 40) * K, fixes="line-limits", sw_trade=1, TransLoss=0.1, UnmetLoadPenalty=40 * K
    ),
    # 1.384 $/kg at 27.68 kWh/kg is 50 $/MWh.
    "so is the heat rate of hydrogen": case(TWO_BURNERS, 3 * 50 * K, fixes="hydrogen-steps", H2Heatrate=27.68e-6),
    # 2 GWh are held for one period.
    "and the cost of holding energy": case(battery([1, 0]), (2 * 7 + 3 * 50) * K, StorageLevelCost=7 * K),
    # Loads of 2 and 4 grow by 1 and 2: 4.5 GW on average, for two hours, on three days, in two years.
    "merit order, with every weight": case(
        system([2, 4], [(GAS, 1, 2, 10), (GAS, 2, 2, 30)], (2029, 2030))
        | tables(
            cw_s_day=[(day, 1, 2) for day in (1, 2, 3)], cw_hr=[(1, 1), (2, 1)], LoadScalar=[(2029, 1), (2030, 2)]
        ),
        (2 * 10 + 2 * 30 + 0.5 * 500) * K * 2 * 3 * 2,
        "total_cost_def dispatch_cost_def unmet_load_cost_def demand_balance generation_dispatchable_ub "
        "capacity_balance",
        sw_agg_years=1,
        start_year=2029,
    ),
    # Cooling is a quarter of 8 GWh and grows by half, all in the second hour, where 6 + 1 exceeds capacity.
    "load grows by end use": case(
        system([2, 6], [(GAS, 1, 6, 10)])
        | tables(
            EnduseBaseShares=[("cooling", 0.25)],
            EnduseScalar=[(2030, "cooling", 0.5)],
            EnduseShapes=[(1, "cooling", 0), (2, "cooling", 1)],
        ),
        (8 * 10 + 1 * 500) * K,
        scale_load="enduse",
    ),
    # 1.384 $/kg over 13.84 kWh/kg is 100 $/MWh, on top of the supply price.
    "wind and hydrogen": case(
        system([10], [(WIND, 1, 10, 0), (HYDROGEN, 1, 10, 2)])
        | tables(CapFactorVRE=factors(WIND, [0.3]), H2Price=[(1, 2, HYDROGEN, 1, 2030, 1.384)]),
        7 * (2 + 100) * K,
        "generation_vre_ub",
    ),
    "step 1 pays for the hydrogen of both steps": case(TWO_BURNERS, 1 * 2 * 100 * K),
    "hydrogen-steps": case(TWO_BURNERS, 3 * 100 * K, fixes="hydrogen-steps"),
    "wind without factors has no limit": case(GHOST, 4 * 1 * K),
    "vre-limit": case(GHOST, 4 * 10 * K, fixes="vre-limit"),
    # The season's water, 4 GW x 0.5 x 2 h, leaves 2 GWh to gas.
    "a reservoir": case(
        system([1, 5], [(HYDRO, 1, 4, 0), (GAS, 1, 2, 10)], HydroCapFactor=[(1, 2, 0.5)]),
        2 * 10 * K,
        "capacity_hydro_ub",
    ),
    "a river has no limit without reserves": case(RIVER, 0),
    "hydro-limit": case(RIVER, 2 * 10 * K, "generation_hydro_ub", "hydro-limit"),
    # The river's 2 GWh also hold the 0.04 of regulation; gas holds the 0.12 of spinning reserve.
    "a river is limited with reserves": case(
        RIVER | tables(ResTechUpperBound=[("spinning", GAS, 1), ("regulation", HYDRO, 1)]),
        2.04 * 10 * K + 0.12 * 0.01,
        "generation_hydro_ub",
        sw_reserves=1,
    ),
    # Of 2 GWh charged, 1 comes back.
    "charging": case(
        battery([1, 0], efficiency=0.5),
        4 * 50 * K,
        "storage_inflow_ub storage_first_hour_balance storage_most_hours_balance",
    ),
    # Half of the supply price is paid on the way in and half on the way out.
    "discharging": case(battery([1, 1, 0], price=4), (3 * 50 + 2 * 4) * K, "storage_outflow_ub"),
    "duration": case(battery([1, 0], duration=0.5), 4 * 50 * K, "storage_level_ub"),
    # The windy day's energy cannot reach the other day.
    "storage wraps within a day": case(
        battery([1, 0]) | tables(cw_s_day=[(1, 1, 2), (2, 2, 2)], cw_hr=[(1, 1)]), 5 * 50 * K
    ),
    "expansion": case(
        NEW_GAS,
        (2 * 10 + 3 * (20 + 30)) * K + 2 * 100 + 3 * 50,
        "capacity_expansion_cost_def fixed_om_cost_def",
        sw_expansion=1,
    ),
    "fom-units": case(NEW_GAS, (2 * (10 + 100) + 3 * (20 + 30 + 50)) * K, fixes="fom-units", sw_expansion=1),
    "idle plant retires": case(
        system([2], [(GAS, 1, 10, 10)], FOMCost=[(1, GAS, 1, 5000)], sw_retires=[(GAS, 1, 1)]),
        2 * 10 * K + 2 * 5000,
        sw_expansion=1,
    ),
    # The idle 10 GW leave the supply curve in 2040, so retiring them in 2030 would retire them twice.
    "plant cannot retire twice": case(
        system([10], [(GAS, 1, 10, 0)], (2030, 2040))
        | tables(
            SupplyCurve=[(1, GAS, 1, 2030, 10), (1, GAS, 1, 2040, 0)],
            LoadScalar=[(2030, 0), (2040, 1)],
            CapCost=[(1, GAS, 2040, 1, 1)],
            FOMCost=[(1, GAS, 1, 5000)],
            sw_builds=[(GAS, 1, 1)],
            sw_retires=[(GAS, 1, 1)],
        ),
        10 * 5000 + 10 * (1 * K + 5000),
        "capacity_retirements_ub",
        **LEARN,
    ),
    "a line has no limit without a border": case(NEIGHBOUR, 10 / 0.98 * (10 + 2) * K, sw_trade=1),
    "line-limits": case(
        NEIGHBOUR, (5 * (10 + 2) + (10 - 4.9) * 50) * K, "trade_domestic_ub trade_cost_def", "line-limits", sw_trade=1
    ),
    # The foreign line carries 2 of which 1.5 are cheap; with it, the domestic line is limited to 5.
    "imports": case(
        NEIGHBOUR
        | tables(
            TranLimitCapInt=[(1, 9, 2030, 2, 2)],
            TranLimitGenInt=[(9, 1, 2030, 2, 1.5), (9, 2, 2030, 2, 10)],
            TranCostInt=[(1, 9, 1, 2030, 15), (1, 9, 2, 2030, 20)],
        ),
        (5 * 12 + 1.5 * 15 + 0.5 * 20 + (10 - 7 * 0.98) * 50) * K,
        "trade_domestic_ub trade_interational_capacity_ub trade_interational_generation_ub",
        sw_trade=1,
    ),
    "storage counts for the margin up to its power": case(
        margin(4),
        (10 * 10 + 1 * 30) * K,
        "reserve_margin_lb reserve_margin_storage_avail_cap_ub",
        sw_expansion=1,
        sw_rm=1,
    ),
    "and up to its level": case(
        margin(0.5), (10 * 10 + 1.5 * 30) * K, "reserve_margin_storage_avail_level_ub", sw_expansion=1, sw_rm=1
    ),
    # Spinning 3, regulation 1 + 0.005 x 20 + 0.003 x 50 = 1.25, flexibility 0.1 x 20 + 0.04 x 50 = 4.
    # Only gas may hold those 8.25, so the peaker makes them up.
    "operating reserves": case(
        RESERVES,
        (61.75 * 10 + 8.25 * 50 + 1.25 * 2) * K + 7 * 0.01,
        "reserve_requirement_spin_lb reserve_requirement_reg_lb reserve_requirement_flex_lb reserve_procurement_ub "
        "operating_reserves_cost_def",
        sw_reserves=1,
    ),
    "reserve-cost": case(RESERVES, (61.75 * 10 + 8.25 * 50 + 8.25 * 2) * K, fixes="reserve-cost", sw_reserves=1),
    # Gas moves by 2 at most, so it runs 4, 4, 6.
    "ramping": case(
        system([0, 0, 6], [(GAS, 1, 10, 10), (PEAKER, 1, 10, 50)])
        | tables(RampRate=[(GAS, 0.2)], RampUpCost=[(GAS, 1)], RampDownCost=[(GAS, 0.5)]),
        (14 * 10 + 2 * 1 + 2 * 0.5) * K,
        "ramp_first_hour_balance ramp_most_hours_balance ramp_up_ub ramp_down_ub ramp_cost_def",
        sw_ramp=1,
    ),
    # 9 GW are needed in 2040. From a stock of 1, ten years of drift divide the cost by 1.001.
    "iterated learning waits": case(GROWTH, 9 * 100 * K / 1.001, sw_learning=1, **LEARN),
    "learning-drift": case(GROWTH, 9 * 100 * K / 1.01, fixes="learning-drift", sw_learning=1, **LEARN),
    # Building Q early costs Q + (9 - Q) / (1.001 + Q), which is least at 1.001 + Q = sqrt(10.001).
    "nonlinear learning builds early": case(
        GROWTH,
        (2 * sqrt(10.001) - 2.001) * 100 * K,
        "learning_builds_balance learning_curve_lb",
        sw_learning=2,
        **LEARN,
    ),
}
# 2029 is the start but no model year. 1 GW is built in 2030, after one year of drift.
LATE_START = learning([2], [(GAS, 1, 1, 0)]) | tables(SupplyCurve=[(1, GAS, 1, year, 1) for year in (2029, 2030)])
LATE = {"sw_learning": 1, "sw_expansion": 1, "sw_agg_years": 1, "start_year": 2029}
CASES["learning starts from 0.01 GW"] = case(LATE_START, 100 * K * 0.01 / 0.0101, **LATE)
CASES["learning-stock"] = case(LATE_START, 100 * K / 1.0001, fixes="learning-stock", **LATE)


@pytest.mark.sampled(5)
@pytest.mark.parametrize("name", CASES)
@pytest.mark.last
def test_case_worked_by_arithmetic(name, tmp_path):
    cases.verify("bluesky", tmp_path, CASES[name])


def test_every_equation_matters_in_a_case():
    assert not cases.uncovered("bluesky", CASES)


@pytest.mark.sampled(5)
@pytest.mark.parametrize("fix", models.get("bluesky").fixes)
def test_a_defect_warns_unless_it_is_fixed(fix, tmp_path):
    def warns(case):
        return any(
            f" {fix} " in found for found in cases.findings("bluesky", tmp_path, case.tables, case.settings, case.fixes)
        )

    assert warns(replace(CASES[fix], fixes=""))
    assert not warns(CASES[fix])


def test_prices_are_free_of_weights(tmp_path):
    results = cases.run("bluesky", tmp_path, CASES["merit order, with every weight"])
    assert cases.prices("bluesky", results, "elec_price") == pytest.approx({"1 2030 1": 500 * K})
    overview = models.get("bluesky").overview(results)
    assert overview.prices["value"].tolist() == pytest.approx([500])
    assert overview.demand["value"].tolist() == pytest.approx([4.5])
    assert overview.unserved["value"].tolist() == pytest.approx([0.5 * 2 * 3])


@pytest.mark.slow
def test_nonlinear_learning_prices_load_at_the_cost_of_the_last_build(tmp_path):
    results = cases.run("bluesky", tmp_path, CASES["nonlinear learning builds early"])
    assert results.details["learning"]["converged"]
    assert cases.prices("bluesky", results, "elec_price")["1 2040 1"] == pytest.approx(100 * K / sqrt(10.001), rel=1e-3)


def test_iterated_learning_says_when_it_oscillates(tmp_path):
    # Building in 2030 costs 100 - 20. Waiting costs 50 if 10 GW were built in 2030, and 100 if none were.
    old = [(1, GAS, 1, 2030, 10), (1, GAS, 1, 2040, 0), (1, GAS, 2, 2030, 0), (1, GAS, 2, 2040, 0)]
    swing = learning([10], [(GAS, 1, 10, 20), (GAS, 2, 0, 0)], SupplyCurve=old)
    results = cases.run("bluesky", tmp_path, case(swing, 0, sw_learning=1, **LEARN))
    assert (results.status, results.details["learning"]["converged"]) == ("feasible", False)
    assert "oscillates between 2 plans" in str(results.warnings[-1])
    assert results.objective == pytest.approx(10 * 100 * K), "the twentieth solve builds early, as the second does"


def test_scales(tmp_path):
    scales = {"demand": 2, "fuel_price": 3, "capex": 5}
    results = cases.run("bluesky", tmp_path, CASES["expansion"], scales=scales)
    assert results.objective == pytest.approx((2 * 30 + 8 * (60 + 150)) * K + 2 * 100 + 8 * 50)


BAD = [
    ({}, {"sw_rm": 1}, "error bad-setting --set sw_rm: sw_rm = 1 needs sw_expansion"),
    ({}, {"sw_learning": 1}, "error bad-setting --set sw_learning"),
    ({}, {"sw_learning": 3}, "error bad-setting --set sw_learning"),
    ({}, {"years": ""}, "error missing-setting"),
    ({}, {"years": 2031}, "error missing-year SupplyCurve.csv"),
    ({}, {"sw_agg_years": 1, "start_year": 2031}, "error bad-setting --set start_year"),
    ({}, {"regions": 7}, "error unknown-label --set regions"),
    ({}, {"sw_temporal": "d4h1"}, "error missing-table --set sw_temporal"),
    ({}, {"omit_capfactor_series": "[14, 1, 1]"}, "error bad-setting --set omit_capfactor_series"),
    ({}, {"omit_capfactor_series": "[[14, 1, 1]]"}, "warning vre-limit"),
    ({"RampRate": None}, {"sw_ramp": 1}, "error missing-table"),
    (tables(SupplyCurve=[(1, 99, 1, 2030, 1)]), {}, "error unknown-label SupplyCurve.csv, cell A2"),
    (tables(SupplyCurve=[(1, 1, 1, 2030, -1)]), {}, "error out-of-range SupplyCurve.csv, cell E2"),
    (tables(HourstoBuy=[(12, 1), ("12.0", 2)]), {}, "error duplicate-row HourstoBuy.csv, cell A3"),
    (tables(BaseLoad=[(1, 1, 0), (1, "noon", 5)]), {}, "error not-whole BaseLoad.csv, cell B3"),
    (tables(cw_hr=[(1, 1), (2, 3)]), {}, "error bad-mapping cw_hr.csv: Map_hour skips 2"),
    (tables(cw_hr=[(1, 1), (2, "")]), {}, "error bad-mapping cw_hr.csv, cell A3"),
    (tables(cw_s_day=[(1, 1, 1), (2, 1, 2)]), {}, "error bad-mapping cw_s_day.csv, cell A3"),
    (tables(BaseLoad=[(1, 1, 5)]), {}, "error missing-hour BaseLoad.csv"),
    (tables(cw_hr=[(1, 1)]), {}, "warning ignored-row BaseLoad.csv, cell C3"),
    (tables(HourstoBuy=[]), {}, "warning missing-rows HourstoBuy.csv: HourstoBuy has no row for tech 12"),
    (tables(CapFactorVRE=factors(WIND, [1])), {}, "warning partial-series CapFactorVRE.csv, cell E2"),
    (
        {"tech_subsets": SUBSETS.replace("2,,,,,,,,,x,x", "2,,,,,,,,,x,")},
        {},
        "error bad-subset tech_subsets.csv, cell A3",
    ),
    ({"tech_subsets": SUBSETS.replace("2,,,,,,,,,x,x", "2,,,,,,,,,,x")}, {}, "warning no-limit tech_subsets.csv"),
    (
        GROWTH | tables(CapCostInitial=[], FOMCost=[], sw_retires=[]),
        LEARN | {"sw_learning": 2},
        "error missing-rows CapCostInitial.csv",
    ),
]


@pytest.mark.sampled(5)
@pytest.mark.parametrize(("changes", "settings", "start"), BAD, ids=[row[2] for row in BAD])
def test_bad_input_is_located(changes, settings, start, tmp_path):
    good = CASES["charging"]
    found = cases.findings("bluesky", tmp_path, good.tables | changes, good.settings | settings)
    assert any(finding.startswith(start) for finding in found), found


def test_good_input_has_no_finding_but_what_its_switches_leave_idle(tmp_path):
    found = cases.findings("bluesky", tmp_path, CASES["charging"].tables, CASES["charging"].settings)
    assert [finding.partition(": ")[2] for finding in found] == [
        "this column has no effect: T_wind (sw_reserves is 0)."
    ]


def test_settings_of_the_other_models_are_passed_over(tmp_path):
    settings = tmp_path / "run_config.toml"
    settings.write_text('default_mode = "gs-combo"\nhydrogen = true\nview_years = [2025]\nsw_ramp = 1\n')
    study = cases.read(
        "bluesky",
        tmp_path,
        CASES["ramping"].tables,
        OFF | {"years": 2030, "scale_load": "annual"},
        settings_file=settings,
    )
    assert study.data["sw_ramp"]["value"].tolist() == [1]
