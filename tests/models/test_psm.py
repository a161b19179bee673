"""PSM on studies that are worked by arithmetic."""

import pytest
from tests.models import cases
from tests.models.cases import Case

from epmpy import models


def system(demand, generators, wt=1, rt=1, **tables):
    """Nodes a and b, with the demand of each slice at a. ``generators`` is that table without its header's start."""
    slices = [f"t{number}" for number in range(1, len(demand) + 1)]
    return {
        "slices": "t,wt,rt; " + "; ".join(f"{t},{wt},{rt}" for t in slices),
        "nodes": "n; a; b",
        "sectors": "i; power; battery",
        "demand": "n,i,t,dmd; " + "; ".join(f"a,power,{t},{load}" for t, load in zip(slices, demand, strict=True)),
        "generators": f"n,i,r,{generators}",
    } | tables


def sun(factors):
    return "n,i,r,t,gmx; " + "; ".join(f"a,power,sun,t{t},{factor}" for t, factor in enumerate(factors, 1))


def stored(demand, factors, storage="eacc; a,power,tank,3", rt=2, **tables):
    """Sun at 1 a unit, and storage."""
    own = {"generator_profiles": sun(factors), "storages": f"n,i,s,{storage}"}
    return system(demand, "gacc; a,power,sun,1", rt=rt, **own, **tables)


def carrying(letter, columns, rows):
    """A demand of 10 that needs 10 units of generators, of links or of storage, with the rows given for them."""
    header = ",".join(letter + name for name in columns.split(","))

    def table(keys):
        return "; ".join([header, *(f"{keys.format(name)},{row}" for name, row in rows.items())])

    if letter == "g":
        return system([10], table("a,power,{}"))
    if letter == "f":
        return system([10], "gacc; b,power,free,0", links=f"l,n_from,i_from,n_to,i_to,{table('{},b,power,a,power')}")
    return stored([0, 10], [1, 0], table("a,power,{}"), rt=1) | {"generators": "n,i,r,gacc; a,power,sun,0"}


def ageing(letter, demand_2035=10):
    """New capacity costs 1000 / 10 a year, replacement 400 / 10. Of the stock, 4 retired in 2028 and 3 do in 2034."""
    keys, labels = {"g": ("n,i,r", "a,power,x"), "f": ("l", "x"), "e": ("n,i,s", "a,power,x")}[letter]
    noun, peak = {"g": ("generator", "t1"), "f": ("link", "t1"), "e": ("storage", "t2")}[letter]
    return carrying(letter, "cc,rc,lt,foc", {"x": "1000,400,10,1"}) | {
        f"{noun}_stock": f"{keys},vintage,{letter}sc; {labels},2018,4; {labels},2024,3",
        "demand": f"n,i,t,year,dmd; a,power,{peak},,10; a,power,{peak},2035,{demand_2035}",
    }


def case(tables, objective, matters="", fixes="", **settings):
    return Case(tables, objective, matters, {"years": 2030} | settings, fixes)


FUELS = system(
    [10],
    "gvoc; a,power,coal,1; a,power,gas,2; a,power,wood,9",
    wt=10,
    energy_types="k; coal; gas; wood",
    energy_groups="group,k; fossil,coal; fossil,gas",
    node_groups="group,n; both,a; both,b",
    energy_use="n,i,r,k,geta; a,power,coal,coal,2; a,power,gas,gas,1; a,power,wood,wood,4",
    emission_factors="n,i,k,gas; a,power,coal,0.5; a,power,gas,0.2",
)
LIMITED = {"p": "1,,2,,", "q": "2,,,,3", "u": "50,1,,,", "v": "60,,,2,", "w": "10,,,,"}
LINK = "l,n_from,i_from,n_to,i_to"
STEPS = {"years": "2030, 2035", "t_int": 5}

CASES = {
    # For both slices base costs 100 + 20 and peak 10 + 120; for one, 100 + 10 and 10 + 60.
    "base and peak": case(
        system([4, 10], "gacc,gvoc; a,power,base,100,1; a,power,peak,10,6", wt=10),
        4 * 120 + 6 * 70,
        "EQ_TC EQ_GMX EQ_NPB",
    ),
    "least output is dumped": case(
        system([2, 10], "gacc,gvoc,gmn; a,power,base,100,1,0.5", wt=10, surplus="n,i,deltamx; a,power,INF"),
        10 * 100 + 10 * (5 + 10),
        "EQ_GMN",
    ),
    "an annuity": case(system([10], "gcc,galp,glt; a,power,x,210,0.1,2"), 10 * 210 * 0.1 / (1 - 1 / 1.1**2)),
    "a perpetuity": case(system([10], "gcc,galp; a,power,x,210,0.1"), 10 * 21),
    # Each node has power in one slice. 10 go forward for 9, and 20 come back for 18.
    "a lossy link works both ways": case(
        system([0, 18], "gacc; a,power,sun,0; b,power,sun,0", wt=10)
        | {
            "generator_profiles": sun([1, 0]) + "; b,power,sun,t1,0; b,power,sun,t2,1",
            "demand": "n,i,t,dmd; b,power,t1,9; a,power,t2,18",
            "links": f"{LINK},feta,facc,fvoc; line,a,power,b,power,0.9,5,1",
        },
        20 * 5 + 10 * (10 + 20),
        "EQ_FBMX",
    ),
    "least flows": case(
        system([0], "gacc; a,power,free,0; b,power,free,0", surplus="n,i,deltamx; a,power,INF; b,power,INF")
        | {"links": f"{LINK},fsmn,fvoc,ffmn,fbmn; x,a,power,b,power,10,1,0.5,; y,a,power,b,power,10,1,,0.3"},
        5 + 3,
        "EQ_FFMN EQ_FBMN",
    ),
    # The link also draws half a unit of another sector for each that it carries.
    "a third end": case(
        system([10], "gvoc; b,power,x,1; b,battery,y,4")
        | {"links": f"{LINK},fbmx; x,b,power,a,power,0", "incidence": "n,i,l,kff; b,battery,x,0.5"},
        10 * 1 + 5 * 4,
    ),
    # Two hours keep 0.81, so 2 x 8.1 needs a level of 20, which 10 of sun gives in two hours.
    "self-discharge": case(stored([0, 8.1], [1, 0], "eacc,eeta; a,power,tank,3,0.9"), 10 + 20 * 3, "EQ_SOC EQ_EMX"),
    "a lowest level": case(stored([0, 8], [1, 0], "eacc,emn; a,power,tank,3,0.2"), 8 + 16 / 0.8 * 3, "EQ_EMN"),
    "storage wraps around": case(stored([8, 0], [0, 1]), 8 + 16 * 3),
    "a first slice without a balance is served by nothing": case(stored([8, 0], [0, 1]), 0, first_slice="free"),
    # The first slice must store 16, and the last must bring it back with half the sun.
    "storage that starts empty ends as after its first slice": case(
        stored([0, 8, 0], [1, 0, 0.5]), 16 + 16 * 3, "EQ_CYC", first_slice="empty"
    ),
    # Eight hours of 8 need a size of 64, which brings a link of 16.
    "power is tied to energy": case(
        stored([0, 8], [1, 0], "eacc; a,battery,tank,0", rt=8)
        | {
            "links": f"{LINK},facc; inverter,a,power,a,battery,5",
            "power_energy": "n,i,s,l,ecrt; a,battery,tank,inverter,0.25",
        },
        8 + 16 * 5,
        "EQ_ECRT",
    ),
    "a group of nodes is one copper plate": case(
        system([0], "gacc,gsmx; a,power,x,1,6; b,power,x,5,")
        | {"node_groups": "group,n; both,a; both,b", "demand": "n,i,t,dmd; both,power,t1,10"},
        6 * 1 + 4 * 5,
    ),
    "a group of slices needs no storage": case(
        system([0, 0], "gacc,gvoc; a,power,sun,1,2", wt=10, generator_profiles=sun([1, 0.25]))
        | {"time_groups": "group,t; day,t1; day,t2", "demand": "n,i,t,dmd; a,power,day,10"},
        10 / 1.25 + 10 * 10 * 2,
    ),
    # Wood makes 40 / 4 / 10 = 1. Of the other 9, 2 coal + gas = 12 leaves 3 to coal.
    "supply limits": case(
        FUELS | {"supply_limits": "n,k,pmin,pmax; both,fossil,,120; a,wood,40,"},
        10 * (3 * 1 + 6 * 2 + 1 * 9),
        "EQ_SUP EQ_PMIN EQ_PMAX",
    ),
    # coal + 0.2 gas = 4 and coal + gas = 10. Node b's cap of 0 does not touch a.
    "an emission cap": case(
        FUELS | {"emission_caps": "n,qmax; both,40; b,0"}, 10 * (2.5 * 1 + 7.5 * 2), "EQ_EMI EQ_QMAX"
    ),
    # The cap holds from 2035, when gas has become dearer too; 2040 keeps both.
    "rows hold from their year on": case(
        FUELS
        | {
            "emission_caps": "n,year,qmax; both,2033,40",
            "generators": "n,i,r,year,gvoc; a,power,coal,,1; a,power,gas,2035,3; a,power,gas,,2; a,power,wood,2040,9",
        },
        10 * 10 + 2 * 10 * (2.5 * 1 + 7.5 * 3),
        years="2030, 2035, 2040",
    ),
    # 2 a year were built from 2026 to 2030. With a life of 7, those of 2026 to 2028 are gone by 2035.
    "a step's vintages retire one by one": case(system([10], "gacc,glt; a,power,x,100,7"), 10 * 100 + 6 * 100, **STEPS),
    # The limit is per year: 1.5 x 5 of the cheap kind, then 2.5 of the dear one.
    "new installation is a rate": case(
        system([10], "gacc,grmx; a,power,x,1,1.5; a,power,y,10,"), 7.5 * 1 + 2.5 * 10, t_int=5
    ),
    "a later vintage counts from its year": case(
        system([10], "gacc,glt; a,power,x,100,5", generator_stock="n,i,r,vintage,gsc; a,power,x,2033,4"),
        10 * 100 + 6 * 100,
        **STEPS,
    ),
    # 2035 needs 8 more. All 7 that ever retired are replaceable, though 4 of them were replaced in 2030.
    "stock is replaced twice": case(ageing("g", 15), 470 + (7 * 40 + 1 * 100 + 15), **STEPS),
    "replace-once": case(ageing("g", 15), 470 + (3 * 40 + 5 * 100 + 15), fixes="replace-once", **STEPS),
}
for letter, X in zip("gfe", "GFE", strict=True):
    # The two cheapest are limited to 2 and 3, the two dearest are forced to 1 and 2, and the last fills up.
    CASES[f"limits on capacity ({letter})"] = case(
        carrying(letter, "acc,smn,smx,rmn,rmx", LIMITED),
        2 * 1 + 3 * 2 + 1 * 50 + 2 * 60 + 2 * 10,
        f"EQ_{X}STK EQ_{X}STP EQ_{X}SMN EQ_{X}SMX EQ_{X}RMN EQ_{X}RMX" + " EQ_FFMX" * (letter == "f"),
    )
    # 2030: 3 stand, 4 are replaced and 3 are new. 2035: the 3 are replaced. 2040: so are the 7 of 2026 to 2030.
    CASES[f"vintages and replacement ({letter})"] = case(
        ageing(letter),
        (4 * 40 + 3 * 100 + 10) + (3 * 40 + 10) + (7 * 40 + 10),
        years="2030, 2035, 2040",
        t_int=5,
    )


@pytest.mark.sampled(5)
@pytest.mark.parametrize("name", CASES)
@pytest.mark.last
def test_case_worked_by_arithmetic(name, tmp_path):
    cases.verify("psm", tmp_path, CASES[name])


def test_every_equation_matters_in_a_case():
    assert not cases.uncovered("psm", CASES)


def test_results_are_by_year(tmp_path):
    results = cases.run("psm", tmp_path, CASES["stock is replaced twice"])
    assert cases.values(results, "VGP") == pytest.approx({"2030 a power x": 4 / 5, "2035 a power x": 7 / 5})
    assert [year["objective"] for year in results.details["years"].values()] == pytest.approx([470, 395])
    assert "11 of" in str(results.warnings[0])
    assert "only 7 has retired" in str(results.warnings[0])


def test_a_year_without_a_solution_is_named(tmp_path):
    tables = system([10], "year,gsmx; a,power,x,,10; a,power,x,2035,9")
    results = cases.run("psm", tmp_path, case(tables, 0, **STEPS))
    assert (results.status, results.objective) == ("infeasible", None)
    assert "The year 2035 has no solution" in str(results.warnings[-1])


@pytest.mark.parametrize(
    ("name", "symbol", "expected"),
    [
        # The peak slice pays for the peaker, (10 + 60) / 10, and the other for the rest of base, (120 - 70) / 10.
        ("base and peak", "energy_price", {"2030 a power t1": 5, "2030 a power t2": 7}),
        ("a group of slices needs no storage", "energy_price", {"2030 a power day": 2 + 1 / 1.25 / 10}),
        ("an emission cap", "emission_price", {"2030 both": (2 - 1) / (1 - 0.2)}),
    ],
)
def test_prices(name, symbol, expected, tmp_path):
    prices = cases.prices("psm", cases.run("psm", tmp_path, CASES[name]), symbol)
    assert {key: prices[key] for key in expected} == pytest.approx(expected)


def test_curtailment_and_trade(tmp_path):
    model = models.get("psm")
    results = cases.run(
        "psm", tmp_path, case(system([4, 4], "gacc; a,power,sun,1", generator_profiles=sun([1, 0.5])), 0)
    )
    assert model.reports(results).tables["curtailment"]["value"].tolist() == pytest.approx([8 - 4, 0])
    trade = model.overview(cases.run("psm", tmp_path, CASES["a lossy link works both ways"])).trade
    assert trade.set_index(["zone", "to"])["value"].to_dict() == pytest.approx({("a", "b"): 100, ("b", "a"): 200})


def test_scales(tmp_path):
    tables = system([10], "gacc,gvoc; a,power,x,7,1")
    results = cases.run("psm", tmp_path, case(tables, 0), scales={"demand": 2, "fuel_price": 3, "capex": 5})
    assert results.objective == pytest.approx(2 * 10 * (5 * 7 + 3 * 1))


BAD = [
    ({"demand": "n,i,t,dmd; aa,power,t1,1"}, {}, "error unknown-label demand.csv, cell A2"),
    ({"demand": "n,i,t,dmd; b,power,t1,1"}, {}, "error unserved-balance demand.csv, cell D2"),
    ({"demand": "n,i,t,year,dmd; a,power,t1,2040,1"}, {}, "error no-demand demand.csv"),
    ({"demand": "n,i,t,dmd; a,power,t1,1"}, {}, "warning partial-demand demand.csv"),
    ({}, {"years": ""}, "error missing-setting"),
    ({}, {"first_slice": "last"}, "error bad-setting --set first_slice"),
    ({"slices": "t,wt,rt; t1,1,1; t2,1,"}, {}, "error slice-length slices.csv, cell A3"),
    ({"node_groups": "group,n; a,b"}, {}, "error group-name node_groups.csv, cell A2"),
    ({"generators": "n,i,r,gcc; a,power,sun,5"}, {}, "error no-lifetime generators.csv, cell D2"),
    ({"generators": "n,i,r,gsmn,gsmx; a,power,sun,5,4"}, {}, "error crossed-limits generators.csv, cell D2"),
    ({"generators": "n,i,r,gmn; a,power,sun,0.1"}, {}, "error crossed-limits generators.csv, cell D2"),
    ({"generators": "n,i,r,glt; a,power,sun,2"}, {"t_int": 5}, "warning short-life generators.csv, cell D2"),
    ({"generator_profiles": sun([1])}, {}, "warning partial-profile generator_profiles.csv, cell E2"),
    (
        {"generator_stock": "n,i,r,vintage,gsc; b,power,sun,2020,1"},
        {},
        "error unknown-asset generator_stock.csv, cell A2",
    ),
    (
        {"storages": "n,i,s,year,eacc; a,power,tank,2040,1", "storage_stock": "n,i,s,y,esc; a,power,tank,2020,1"},
        {},
        "error early-stock storage_stock.csv, cell E2",
    ),
    ({"links": f"{LINK},facc; x,a,power,a,power,1"}, {}, "error link-loop links.csv, cell A2"),
    ({"links": f"{LINK},facc; x,a,power,c,power,1"}, {}, "error unknown-label links.csv"),
    ({"surplus": "n,i,deltamx; b,power,1"}, {}, "warning idle-surplus surplus.csv, cell C2"),
    (
        {"time_groups": "group,t; day,t1; day,t2", "demand": "n,i,t,dmd; a,power,day,1; a,power,t2,1"},
        {},
        "warning overlapping-balances demand.csv, cell D3",
    ),
    (
        {"time_groups": "group,t; day,t1; day,t2", "slices": "t,wt,rt; t1,1,1; t2,2,1"},
        {},
        "warning unequal-slices time_groups.csv, cell A2",
    ),
]


@pytest.mark.sampled(5)
@pytest.mark.parametrize(("tables", "settings", "start"), BAD, ids=[row[2] for row in BAD])
def test_bad_input_is_located(tables, settings, start, tmp_path):
    found = cases.findings("psm", tmp_path, stored([0, 8], [1, 0]) | tables, {"years": 2030} | settings)
    assert any(finding.startswith(start) for finding in found), found


def test_a_plan_that_breaks_the_documents_tie_of_first_and_last_levels_says_so(tmp_path):
    # The tank is full after the first slice, and empty after the last.
    def codes(**settings):
        study = cases.read("psm", tmp_path, stored([0, 8], [1, 0]), {"years": 2030} | settings)
        return [problem.code for problem in cases.solve("psm", study).warnings]

    assert (codes(), codes(first_slice="wrap")) == (["first-slice"], [])


def test_good_input_has_no_findings(tmp_path):
    assert cases.findings("psm", tmp_path, stored([0, 8], [1, 0]), {"years": 2030}) == []


NETWORK = {
    "buses": "name,carrier; grid,AC",
    "snapshots": ",snapshot,objective,stores,generators; 0,2019-01-01 00:00,10,2,10; 1,2019-01-01 02:00,10,2,10",
    "generators": "name,bus,p_nom,p_nom_extendable,capital_cost,marginal_cost;"
    "sun,grid,0,True,1,0; old,grid,3,False,99,0.1",
    "generators-p_max_pu": ",sun; 0,1; 1,0",
    "loads": "name,bus,p_set; homes,grid,; plant,grid,3",
    "loads-p_set": ",homes; 0,0; 1,4",
    "storage_units": "name,bus,p_nom_extendable,capital_cost,cyclic_state_of_charge,max_hours,efficiency_store,"
    "efficiency_dispatch; cells,grid,True,5,True,1,0.8,0.5",
}


def test_a_pypsa_network(tmp_path):
    # The old plant, whose capital is not charged, serves the steady 3 at night. The other 4 take 2 x 4 / 0.5 from the
    # store, so its one-hour rating is 16; charging takes 16 / 2 / 0.8 = 10. The old plant runs by day too, at 1 a
    # unit, which is what sun costs.
    cases.verify("psm", tmp_path, Case(NETWORK, 3 * 1 + 16 * 5 + (10 + 3) * 1))


@pytest.mark.parametrize(
    ("tables", "start"),
    [
        ({"lines": "name,bus0,bus1,x; l,grid,grid,1"}, "error unsupported lines.csv"),
        ({"generators": "name,bus,committable; sun,grid,True"}, "error unsupported generators.csv, cell C1"),
        ({"stores": "name,bus,e_nom; tank,grid,5"}, "error unsupported stores.csv, cell A2"),
        ({"loads": "name,bus; homes,gird"}, "error unknown-label loads.csv"),
        ({"loads-p_set": ",house; 0,1; 1,1"}, "error unknown-label loads-p_set.csv, cell B2"),
        ({"snapshots": None}, "error missing-table"),
    ],
)
def test_what_psm_cannot_state_of_a_network_is_refused(tables, start, tmp_path):
    found = cases.findings("psm", tmp_path, NETWORK | tables)
    assert any(finding.startswith(start) for finding in found), found
