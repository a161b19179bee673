import shutil

import numpy as np
import pandas as pd
import pytest
from tests.inputs.helpers import TEMPLATE
from tests.support import epmpy
from tests.workflows.growing import GASWORKS, HOURS, NEWGAS, demand, growing, operated, plants, solved, table

import epmpy as api
from epmpy.models.study import Request
from epmpy.workflows import drafts
from epmpy.workflows.montecarlo import statistics, uncertainties

HEAD = "feature,type,lowerbound,upperbound,zones\n"
GENERATED_ANEW = "each draw is generated anew"


def drawn(study, out, samples, *more, code=0):
    done = epmpy("montecarlo", study, "--samples", samples, "--seed", 7, *more, "-o", out)
    assert done.exit_code == code, done.output
    return table(out / "samples.csv"), done.stderr


@pytest.mark.last
def test_each_draw_is_the_plan_operated_by_arithmetic(tmp_path):
    """A dam of 20 MW runs for nothing, at 90% of its capacity. So 82 MW of Newgas are built."""
    study = growing(
        tmp_path / "study",
        pGenDataInput=plants(GASWORKS, NEWGAS, "Dam,North,ReservoirHydro,Water,1,2000,2060,20"),
        pAvailability="g,Q1\nDam,0.9",
        mc_uncertainties=HEAD
        + "demand,Uniform,-0.3,0.9,\nfossilfuel,Uniform,0,0.3,Utopia\nhydro,Uniform,-0.2,0.4,North",
    )
    samples, said = drawn(study, tmp_path / "out", 16)
    assert GENERATED_ANEW not in said and samples["hydro"].max() > 1 / 0.9 - 1  # Some draws fill the dam.
    assert samples["unserved_gwh"].max() > 0 == samples["unserved_gwh"].min()
    for draw in samples.itertuples():
        load, gas = 100 * (1 + draw.demand) - 20 * min(0.9 * (1 + draw.hydro), 1), 2 * (1 + draw.fossilfuel)
        short, new = max(load - 150, 0), min(load, 82)  # Only 2025 can be short.
        burnt = HOURS * (10 * (load - short) + 5 * (5 * new + 10 * (load - new)))
        wanted = burnt * gas + short * HOURS * 1000 + 5 * 82 * 10_000, short * HOURS / 1e3, burnt * 0.05 / 1e6
        assert (draw.objective, draw.unserved_gwh, draw.emissions_mt) == pytest.approx(wanted, rel=1e-9, abs=1e-9)


@pytest.mark.slow
def test_finished_draws_are_kept_until_the_study_changes(tmp_path):
    study = growing(tmp_path / "study", mc_uncertainties=HEAD + "demand,Uniform,-0.3,0.1,")
    samples, _ = drawn(study, tmp_path / "out", 2)
    more, said = drawn(study, tmp_path / "out", 3)
    assert "2 of 3 draws were finished earlier" in said
    pd.testing.assert_frame_equal(more[:2], samples)
    (study / "pFuelPrice.csv").write_text("c,f,2025,2030\nUtopia,Gas,3,3")
    dearer, said = drawn(study, tmp_path / "out", 1)
    assert "draws were finished earlier" not in said
    assert dearer["objective"][0] == pytest.approx(operated(100 * (1 + samples["demand"][0]), gas=3))


@pytest.mark.slow
def test_plans_are_compared_on_the_same_draws(tmp_path):
    for load in (80, 120):
        solved("run", growing(tmp_path / f"study{load}", pDemandData=demand(load)), out=tmp_path / f"for{load}")
    study = growing(tmp_path / "study", mc_uncertainties=HEAD + "demand,Uniform,-0.3,0.1,")
    found = api.montecarlo(study, tmp_path / "out", samples=3, plans=[tmp_path / "for80", tmp_path / "for120"])
    loads = 100 * (1 + found["samples"]["demand"][:3])
    costs = np.array([[operated(load, built) for load in loads] for built in (80, 120)])
    plans = found["plans"].set_index("plan")
    assert list(plans.index) == ["for80", "for120"]
    assert list(plans["expected_cost"]) == pytest.approx(list(costs.mean(axis=1)))
    assert list(plans["tail_cost"]) == pytest.approx(list(costs.max(axis=1)))
    assert list(plans["expected_regret"]) == pytest.approx(list((costs - costs.min(axis=0)).mean(axis=1)))


@pytest.mark.slow
def test_a_user_s_curve_is_followed_and_a_failed_draw_is_counted(tmp_path):
    """Newgas may run at 500,000 / demand squared, so 50 MW are built. Gasworks stops at 115 MW, and none is shed."""
    (tmp_path / "mine.py").write_text(
        "def define(m):\n"
        "    at = [m.q, m.d, m.t, m.y]\n"
        "    load = m.pDemandData['North', m.q, m.d, m.y, m.t]\n"
        "    eMost, eGasworks = (m.equation(name, at, 'A limit [MW]') for name in ('eMost', 'eGasworks'))\n"
        "    eMost[at] = m.vPwrOut['Newgas', 'Gas', *at] <= 500_000 / load / load\n"
        "    eGasworks[at] = m.vPwrOut['Gasworks', 'Gas', *at] <= 115\n"
        "    m.vUSE.fx[m.z, *at] = 0\n"
    )
    study = growing(
        tmp_path / "study", pGenDataInput=plants(GASWORKS, NEWGAS), mc_uncertainties=HEAD + "demand,Uniform,0,0.2,"
    )
    samples, said = drawn(study, tmp_path / "out", 6, "--equations", tmp_path / "mine.py", code=3)
    assert GENERATED_ANEW in said
    loads, failed = 100 * (1 + samples["demand"]), samples["status"] == "infeasible"
    assert list(failed) == list(loads > 115) and 0 < failed.sum() < 6
    costs = [operated(load, 500_000 / load**2) + 5 * 10_000 * (50 - 500_000 / load**2) for load in loads[~failed]]
    assert list(samples["objective"][~failed]) == pytest.approx(costs)
    mean = table(tmp_path / "out/statistics.csv", "measure", "statistic").loc["objective", "mean"]
    assert (mean["value"], mean["draws"], mean["failed"]) == (pytest.approx(np.mean(costs)), 6, failed.sum())
    assert f"{failed.sum()} of the draws have no solution" in said


@pytest.mark.slow
def test_a_draw_equals_edited_tables_with_any_number_of_jobs(tmp_path):
    samples, said = drawn(TEMPLATE.parent / "study.xlsx", tmp_path / "one", 12)
    assert GENERATED_ANEW not in said
    drawn(TEMPLATE.parent / "study.xlsx", tmp_path / "two", 12, "--jobs", 2)
    assert (tmp_path / "one/samples.csv").read_bytes() == (tmp_path / "two/samples.csv").read_bytes()

    draw, study = samples.iloc[-1], shutil.copytree(TEMPLATE, tmp_path / "edited", copy_function=shutil.copyfile)
    for file, keys, feature in (
        ("load/pDemandForecast", 2, "demand"),
        ("supply/pFuelPrice", 2, "fossilfuel"),
        ("supply/pAvailabilityCustom", 1, "hydro"),
    ):
        (pd.read_csv(study / f"{file}.csv", index_col=list(range(keys))) * (1 + draw[feature])).to_csv(
            study / f"{file}.csv"
        )
    assert api.run(study, plan=tmp_path / "one/baseline").objective == pytest.approx(draw["objective"], rel=1e-8)


def read(tmp_path, rows):
    return uncertainties.read(drafts.load(Request(growing(tmp_path, mc_uncertainties=HEAD + rows))), None)


def test_draws_follow_their_distributions_evenly(tmp_path):
    uncertain, warnings = read(tmp_path, "demand,Uniform,-0.3,0.1,\nfossilfuel,triangle,0,0.6,\nhydro,Normal,0,0.1,")
    draws = uncertainties.draw(uncertain, 512, seed=1)
    assert list(np.histogram(draws[:, 0], 8, (-0.3, 0.1))[0]) == [64] * 8
    assert list(draws.mean(axis=0)) == pytest.approx([-0.1, 0.3, 0], abs=1e-3)
    assert list(draws.std(axis=0)) == pytest.approx([0.4 / 12**0.5, 0.6 / 24**0.5, 0.1], rel=0.02)
    assert not np.array_equal(draws, uncertainties.draw(uncertain, 512, seed=2))
    assert "standard deviation 0.1" in str(warnings[0])


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("fossil,Uniform,0,1,", 'cell A2: there is no feature "fossil". Did you mean "fossilfuel"?'),
        ("demand,Unifrom,0,1,", 'cell B2: there is no distribution "Unifrom". Did you mean "Uniform"?'),
        ("demand,Uniform,-30,0,", "cell C2: lowerbound is -30"),
        ("demand,Uniform,0.3,,", "cell D2: upperbound needs a finite number"),
        ("demand,Uniform,0.3,0.1,", "cell D2: upperbound is 0.1, which is less"),
        ("demand,Uniform,0,1,Utopia;Nort", 'cell E2: the study has no zone or country "Nort". Did you mean "North"?'),
    ],
)
def test_a_faulty_table_stops_before_any_solve(tmp_path, row, words):
    (file := tmp_path / "risks.csv").write_text(HEAD + row)
    done = epmpy("montecarlo", growing(tmp_path / "study"), "--uncertainties", file, "-o", tmp_path / "out")
    assert done.exit_code == 2 and words in done.stderr and not (tmp_path / "out").exists()


def test_zimbabwe_s_table_is_read_as_it_is(shared):
    inputs = drafts.load(Request(shared / "epm/studies/zimbabwe/data_zim"))
    uncertain, warnings = uncertainties.read(inputs, None)
    assert [x.name for x in uncertain] == ["hydro", "fossilfuel"]
    assert [list(x.quantile(np.array([0, 1]))) for x in uncertain] == [[-0.3, 0], [0, 0.3]]
    assert "zcmap lacks Zambia and Mozambique" in str(warnings[0])


def samples_of(**columns):
    frame = pd.DataFrame(columns)
    return frame.assign(plan="a", draw=frame.index, unserved_gwh=0.0, emissions_mt=np.nan)


def test_statistics_of_the_numbers_to_101():
    found = statistics.distributions(samples_of(objective=[*np.arange(1.0, 102), np.nan]))
    found = found.query("measure == 'objective'").set_index("statistic")
    tail = (101 + 100 + 99 + 98 + 97 + 0.05 * 96) / 5.05
    assert list(found["value"]) == pytest.approx([51, 6, 26, 51, 76, 96, tail])
    assert found["error"]["mean"] == pytest.approx((101 * 102 / 12 / 101) ** 0.5)
    # A quantile p of n uniform draws on a range of 101 has the error 101 * sqrt(p * (1 - p) / n).
    assert list(found["error"][["p25", "p50"]]) == pytest.approx([(101 * x) ** 0.5 for x in (3 / 16, 1 / 4)], rel=0.15)
    assert set(found["failed"]) == {1}


def test_drivers_share_out_the_variance():
    """On a grid, 3a has nine times the variance of -b."""
    a, b = (x.ravel() for x in np.meshgrid(*[np.linspace(-1, 1, 9)] * 2))
    found = statistics.drivers(samples_of(a=a, b=b, objective=3 * a - b), ["a", "b"]).set_index("measure")
    assert list(found.loc["objective", "variance_share"]) == pytest.approx([0.9, 0.1])
    assert list(np.sign(found.loc["objective", "rank_correlation"])) == [1, -1]
    assert found.loc["unserved_gwh", "variance_share"].isna().all()
