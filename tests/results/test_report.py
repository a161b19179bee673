"""``epmpy report``, in a real browser."""

import json
import shutil

import pytest
from tests.results.browsing import FUEL, MARKUP, charts, choose, opened, rows
from tests.results.helpers import two_zones, written
from tests.support import epmpy

from epmpy.report.colours import fuel_colours


def near(**series):
    return {name: pytest.approx(values) for name, values in series.items()}


@pytest.fixture(scope="module")
def scenarios(out, tmp_path_factory):
    """Without lines in use, B runs 40 GWh more gas. It also has a plant and a fuel with markup for names."""
    folder = tmp_path_factory.mktemp("scenarios")
    shutil.copytree(out, folder / "baseline")
    plan = two_zones(fEnableInternalExchange=0).add("f", FUEL).plant(MARKUP, 7, "B", fuel=FUEL, VOM=999)
    written(plan, folder / "alone")
    (folder / "broken").mkdir()
    record = json.loads((out / "run.json").read_text()) | {"status": "infeasible", "objective": None}
    del record["overview"]
    (folder / "broken/run.json").write_text(
        json.dumps(record | {"warnings": [f"Conflict at {MARKUP}"], "problems": [], "alert": f"Penalties of {MARKUP}"})
    )
    return folder


@pytest.mark.last
def test_filters_change_the_charts(browser, out, tmp_path):
    with opened(browser, shutil.copytree(out, tmp_path / "out")) as page:
        assert charts(page, "capacity") == [near(Coal=[200, 200], Gas=[200, 210], PV=[150, 150])]
        assert charts(page, "dispatch") == [near(Coal=[100, 50], Gas=[50, 0], PV=[0, 110], Demand=[150, 160])]
        assert "Capacity, 2030\n560\nMW" in page.inner_text("#headlines")
        assert page.text_content("#capacity .ytitle") == "MW"
        assert page.is_hidden("#alerts")

        choose(page, "zone", "B")
        choose(page, "year", "2025")
        assert charts(page, "capacity") == [near(Gas=[200, 210], PV=[150, 150])]
        assert charts(page, "dispatch")[0]["Gas"] == [60, 0]
        assert charts(page, "hourly-prices") == [near(B=[50, 0])]
        assert charts(page, "prices") == [near(B=[31.25, 31.25])]
        assert page.inner_text("#emissions .charts").endswith("None.")
        assert rows(page, "map") == [["Gas", "57.1%", "200"], ["PV", "42.9%", "150"]]
        assert "steam" not in page.inner_text("#plants")

        colour = "trace.fillcolor ?? trace.marker?.color"
        assert len({charts(page, section, colour)[0]["Gas"] for section in ("capacity", "energy", "dispatch")}) == 1


@pytest.mark.slow
def test_scenarios_side_by_side_on_a_phone_with_markup_for_names(browser, scenarios):
    with opened(browser, scenarios, width=390) as page:
        both, difference = charts(page, "energy")
        assert both["Gas"] == pytest.approx([60, 100, 50, 100])
        assert difference == near(Gas=[40, 50], PV=[-40, -50])
        choose(page, "reference", "alone")
        assert charts(page, "energy")[1] == near(Gas=[-40, -50], PV=[40, 50])

        assert "broken\tinfeasible" in page.inner_text("#scenarios")
        assert f"Conflict at {MARKUP} (In broken.)" in page.inner_text("#warnings")
        assert page.inner_text("#alerts p") == f"broken: Penalties of {MARKUP}"
        assert MARKUP in page.locator("#plants td").all_inner_texts()
        assert f"OCGT-{FUEL}" in page.locator("#capacity .legendtext").all_text_contents()
        assert page.locator("main img, .legend a").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") == 390


@pytest.mark.slow
@pytest.mark.parametrize("model", ["radio", "bluesky", "psm"])
def test_other_models(browser, model, example):
    objective = json.loads((example(model) / "run.json").read_text())["objective"]
    with opened(browser, example(model)) as page:
        assert all(charts(page, section) for section in ("capacity", "energy", "dispatch", "hourly-prices", "prices"))
        assert page.inner_text("#map h2") == "Network" and page.locator("#map .slice").count() > 1
        [costs] = charts(page, "costs")
        assert sum(map(sum, costs.values())) == pytest.approx(objective / (1e6 if model == "bluesky" else 1), rel=1e-5)


def test_fuels_have_colours_of_their_own():
    names = ["Gas", "Gas CCS", "PV", "Solar", "Hydrogen", "Reservoir", *(f"tech {number}" for number in range(30))]
    assert len({colour for _, colour in fuel_colours(names)}) == len(names)


def test_mistakes_are_named(out, tmp_path):
    def error(folder):
        done = epmpy("report", folder)
        assert done.exit_code == 2
        return done.stderr

    assert "no such folder" in error(tmp_path / "absent")
    assert "holds no run" in error(tmp_path)
    copy = shutil.copytree(out, tmp_path / "copy")
    (copy / "overview/energy.csv").write_text("zone,year\n")
    assert "energy.csv: is not as the run wrote it" in error(copy)
    (copy / "run.json").write_text(json.dumps(json.loads((copy / "run.json").read_text()) | {"format": 2}))
    assert "later release" in error(copy)
