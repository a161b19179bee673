"""The report's map, and its charts of many cases. They share one page, at the width of a phone."""

import json
import shutil
from dataclasses import replace

import pytest
from tests.results.browsing import MARKUP, assert_only_text_on_a_phone, choose, opened, rows
from tests.results.case_tables import ODD, write_tables
from tests.results.helpers import two_zones
from tests.support import epmpy

from epmpy.models.geography.base import Geography, MappedStudy
from epmpy.runs import pipeline
from epmpy.runs.job import Job

SQUARE = [[[(0, 0), (2, 0), (2, 2), (0, 2), (0, 0)]]]
MAPPED = ("capacity", "hours", "trade", "line_limits", "new_lines", "congestion")


def keep_only(run, *tables):
    """The page then has few other charts to draw."""
    record = json.loads((run / "run.json").read_text())
    record["overview"]["tables"] = tables
    (run / "run.json").write_text(json.dumps(record))


@pytest.fixture(scope="module")
def page(browser, out, tmp_path_factory):
    """``two_zones`` as a diagram, as an earlier release wrote it, and on a map with a neighbour that has no place."""
    folder = write_tables(tmp_path_factory.mktemp("sections"))
    plan = two_zones().add("zext", MARKUP).set(fEnableExternalExchange=1)
    plan.put("pExtTransferLimit", "A", MARKUP, "Q1", "Import", plan.years, 5)
    plan.put("pMaxAnnualExternalTradeShare", plan.years, "North", 1)
    plan.put("pTradePrice", MARKUP, "Q1", "d1", plan.years, ["t1", "t2"], 1)
    study = replace(MappedStudy(**vars(plan.study())), geography=Geography({"A": (1, 1), "B": (4, 3)}, {"A": SQUARE}))
    pipeline.solve_and_write(Job(), study, folder / "mapped")
    keep_only(folder / "mapped", *MAPPED)
    keep_only(shutil.copytree(out, folder / "baseline"), *MAPPED)
    keep_only(shutil.copytree(out, folder / "old"), *MAPPED[:3])
    with opened(browser, folder, width=390) as page:
        yield page


def view(page, title, scenario="baseline", year="2030"):
    """The table beside the map. The filters are set in silence, so that the map alone is drawn again."""
    page.evaluate("x => { byId('scenario').value = x[0]; byId('year').value = x[1]; }", [scenario, year])
    page.dispatch_event(f"#map .tabs button:text-is('{title}')", "click")
    return rows(page, "map")


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def marks(page, section, chart=0):
    """What each mark of a chart says of itself, with its length, from the top down."""
    script = """plot => plot.data.flatMap(trace => trace.x.map((x, n) => [trace.y[n], trace.hovertext[n], x]))"""
    found = page.locator(f"#{section} .js-plotly-plot").nth(chart).evaluate(script)
    return [(text.replace("&lt;", "<").replace("&gt;", ">"), x) for _, text, x in sorted(found)]


@pytest.mark.last
def test_the_map_has_the_figures_of_the_plan(page):
    """The line of 40 MW, and of 50 in 2030, is full for 1,000 hours each way."""
    assert view(page, "Capacity") == [["B", "", "360"], ["A", "", "200"]]
    assert texts(page, "#map .zone title") == ["A: 200 MW\nCoal: 200", "B: 360 MW\nGas: 210\nPV: 150"]
    small, large = page.eval_on_selector_all("#map .zone circle", "all => all.map(x => x.r.baseVal.value)")
    assert (large / small) ** 2 == pytest.approx(360 / 200)
    assert view(page, "Flows") == [["A", "B", "50"], ["B", "A", "50"]]
    assert view(page, "Congestion") == [["A", "B", "50", "1,000", "50%"], ["B", "A", "50", "1,000", "50%"]]
    assert texts(page, "#map svg .figure") == ["50%", "50%"]
    assert view(page, "New lines") == [["A", "B", "50", "10", "10"]]
    assert view(page, "New lines", year="2025") == [["A", "B", "40", "0", "0"]]
    assert page.inner_text("#map h2") == "Network" and "mean nothing" in page.inner_text("#map .notes")


def test_an_earlier_run_says_what_it_lacks(page):
    assert view(page, "Congestion", "old", "2025") == []
    assert "did not keep these figures" in page.inner_text("#map figcaption")
    assert view(page, "Flows", "old", "2025") == [["A", "B", "40"], ["B", "A", "40"]]


def test_zones_stand_at_their_places_and_none_is_dropped(page):
    """The neighbour's 5 MW cost 1 $/MWh, and displace coal at 20 $/MWh in both slices."""
    assert [MARKUP, "A", "10"] in view(page, "Flows", "mapped", "2025")
    (xa, ya), (xb, yb) = page.eval_on_selector_all(
        "#map circle", "all => all.map(x => [x.cx.baseVal.value, x.cy.baseVal.value])"
    )
    assert xb > xa and (ya - yb) / (xb - xa) == pytest.approx(2 / 3, rel=0.01)
    assert texts(page, "#map .land.own") == ["A"]
    notes = page.inner_text("#map .notes")
    assert f"at no real place: {MARKUP}." in notes and "With a place but no shape: B." in notes
    before = page.locator("#map .land.own").bounding_box()["width"]
    page.dispatch_event("#map [aria-label='Zoom in']", "click")
    assert page.locator("#map .land.own").bounding_box()["width"] == pytest.approx(2 * before, rel=0.05)
    assert_only_text_on_a_phone(page)


def test_the_tornado_has_the_widest_recipe_first(page):
    assert [x for _, x in marks(page, "tornado")] == [-30, 35, 20, -45, 40]
    assert marks(page, "tornado")[3] == (f"{MARKUP}: -45 $", -45)
    assert texts(page, "#tornado .annotation-text")[:5] == [
        "pDemandForecast",
        ODD,
        "pFuelPrice",
        "-30 (-01)",
        "+35 (02)",
    ]
    unsolved, other_years = texts(page, "#tornado .note")
    assert unsolved.endswith("solution: baseline~pHours_x.") and other_years.endswith("compare: baseline~y_reduced.")
    choose(page, "tornado-base", MARKUP)
    assert marks(page, "tornado") == [("other~pFuelPrice_02: +7 $", 7)]


def test_projects_by_the_cases_that_build_them(page):
    assert (
        page.inner_text("#projects figcaption") == "Of 800 projects, built in all cases: 2; in some: 1; in none: 797."
    )
    assert ("Coal, built in no case: 797", 797) in marks(page, "projects")
    listed = rows(page, "projects")
    assert len(listed) == 800 and listed[0] == ["dam", "3 of 3", "A", "Coal", "", "100", "250", ""]
    choose(page, "projects-built", "Some cases")
    assert rows(page, "projects") == [[MARKUP, "1 of 3", "B", ODD, "", "0", "50", "baseline, y_reduced"]]


def test_draws_with_their_errors_and_their_failures(page):
    """Four bins from 100 to 140."""
    script = "plot => plot.data.map(x => [x.x, x.y].map(all => all.slice(1, -1)))"
    counts = page.eval_on_selector("#draws-objective .js-plotly-plot", script)
    assert counts == [[[105, 115, 125, 135], [2, 0, 1, 1]], [[105, 115, 125, 135], [0, 3, 0, 0]]]
    assert texts(page, "#draws-objective .legendtext")[:2] == ["baseline", ODD]
    figures = {title: cells for title, *cells in rows(page, "draws-objective")}
    assert figures["Mean"] == ["117.5 ± 9.2", "115"] and figures["95th percentile"] == ["137.75 ± 0.12", "-"]
    assert figures["Failed draws"] == ["0 of 4", "1 of 4"]
    assert [x for _, x in marks(page, "draws-objective", 1)] == [-0.9, 0.3, 0.5]
    assert marks(page, "draws-objective", 1)[0][0] == f"baseline, {MARKUP}: -0.90 (80%)"
    assert f"1 of 4 for {ODD}" in (unserved := page.inner_text("#draws-unserved_gwh"))
    assert "0 GWh in every draw that was solved." in unserved
    assert rows(page, "plans")[1] == [ODD, "1 of 4", "115.0 ± 1.7", "118", "7.3 ± 3.7", "12", "33.3%"]
    assert [x for _, x in marks(page, "plans", 1)] == [2.33, 7, 7.33, 12]


def test_who_gains_and_who_pays(page):
    assert [row[1] for row in rows(page, "assessment")] == ["unsolved", "+30", "-2"]
    assert f"stuck: {MARKUP}" in page.inner_text("#assessment .notes")
    assert marks(page, "gains") == [(f"{MARKUP}: +50 $", 25 + 30 - 5), ("North: -20 $", -15 - 5)]
    assert marks(page, "gains", 1) == [("Fuel: +40 $", -15 + 25 + 30), (f"{ODD}: -10 $", -5 - 5)]
    assert rows(page, "gains")[-1] == ["Net benefit", "+30", "+50", "-20"]
    assert len(texts(page, "#gains .note")) == 1
    choose(page, "gains-project", MARKUP)
    _, doubt, rest = texts(page, "#gains .note")
    assert "less than the MIP gaps allow" in doubt and rest.startswith("1 $ of the benefit is in no country")
    assert_only_text_on_a_phone(page)


@pytest.mark.parametrize(
    "text", ["", "base,recipe\n", "base,recipe,scenario,objective,change,comparable\na,b,c,x,1,1\n"]
)
def test_an_altered_table_is_named(out, tmp_path, text):
    (shutil.copytree(out, tmp_path / "baseline").parent / "tornado.csv").write_text(text)
    done = epmpy("report", tmp_path)
    assert done.exit_code == 2 and "tornado.csv: is not as the run wrote it" in done.stderr
