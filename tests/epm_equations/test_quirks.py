"""Each fix against a case worked by arithmetic, and the warnings that lead to it."""

import pytest
from tests.epm_equations.case import Answer
from tests.epm_equations.checks import assert_gives
from tests.epm_equations.plan import CANDIDATE, Plan
from tests.epm_equations.registry import CASES, FIX_CASES
from tests.support import ROOT

from epmpy import models
from epmpy.models.epm import quirks
from epmpy.runs.equation_text import equation_text


def causes(study, code):
    return [problem.cause for problem in quirks.warnings(study) if problem.code == code]


def test_each_fix_has_a_case():
    assert {case.fix for case in FIX_CASES.values()} == set(quirks.FIXES)


@pytest.mark.sampled(4)
@pytest.mark.parametrize("name", FIX_CASES)
@pytest.mark.last
def test_default_is_epm_and_the_fix_corrects_it(name):
    plan, default, corrected = FIX_CASES[name].solved()
    assert default.cost != corrected.cost
    assert_gives(plan.study(), default)
    assert_gives(plan.study([FIX_CASES[name].fix]), corrected)


@pytest.mark.parametrize("name", FIX_CASES)
def test_warning_names_the_cause_until_the_fix_is_chosen(name):
    case = FIX_CASES[name]
    plan = case.solved()[0]
    assert any(case.names in cause for cause in causes(plan.study(), case.fix))
    assert causes(plan.study([case.fix]), case.fix) == []


@pytest.mark.sampled(20)
@pytest.mark.parametrize("name", CASES)
@pytest.mark.last
def test_fixes_without_a_warning_change_nothing(name):
    plan, answer = CASES[name].solved()
    silent = set(quirks.FIXES) - {problem.code for problem in quirks.warnings(plan.study())}
    answer.levels = {}
    assert_gives(plan.study(silent), answer)


def test_second_fuel_without_a_price_is_not_free():
    plan = Plan([100]).plant("dual", 100, HeatRate=10).add("sSecondFuel", "dual", "HFO")
    assert_gives(plan.put("pFuelPrice", "A", "Gas", "2025", 5).study(["second-fuel"]), Answer(100 * 10 * 5))


def test_manual_lists_each_fix_and_notice():
    manual = (ROOT / "docs/quirks.md").read_text(encoding="utf-8")
    assert [name for name in (*models.get("epm").fixes, *quirks.NOTICES) if f"`{name}`" not in manual] == []


def test_fixes_that_rewrite_equations_are_marked():
    default = equation_text("epm", frozenset()).definitions
    rewriting = {fix for fix in quirks.FIXES if equation_text("epm", frozenset([fix])).definitions != default}
    # The annuity of lines is derived data here, but part of an equation in base.gms.
    assert rewriting | {"line-annuity"} == quirks.IN_EQUATIONS


def test_plain_study_has_no_warning():
    assert quirks.warnings(CASES["merit_order"].study()) == []


@pytest.mark.parametrize(
    ("code", "plan", "text"),
    [
        ("zero-wacc", Plan([1], WACC=0).plant("new", 1, **CANDIDATE), "WACC of 0"),
        (
            "opens-later",
            Plan([1], years=(2025, 2026), fEnableCapacityExpansion=0).plant("late", 1, StYr=2026),
            '"late"',
        ),
        ("unpriced-second-fuel", Plan([1]).plant("dual", 1).add("sSecondFuel", "dual", "HFO"), '"HFO"'),
        ("unlinked-storage", Plan([1]).battery("lone", 1, 1, tech="STOPV"), '"lone"'),
        (
            "not-renewable",
            Plan([1], sMinRenewableSharePct=0.1).plant("well", 1, tech="Geothermal", fuel="Geothermal"),
            '"well"',
        ),
    ],
)
def test_notice_stays_with_every_fix(code, plan, text):
    [cause] = causes(plan.study(quirks.FIXES), code)
    assert text in cause
