"""``gms diff --tree`` and ``migrate``. Each edit is found, run through its tree's rows, and carried over."""

import shlex
import shutil

import openpyxl
import pandas as pd
import pytest
from tests.results.test_guides import blocks
from tests.support import epmpy
from tests.tree.isle import HOURS, cost, record


def solved(new):
    done = epmpy("run", new / "study.xlsx", "-o", new / "out", "--equations", new / "changes.py")
    assert done.exit_code == 0, done.output
    return record(new / "out")


def migrated(tree):
    """The new folder, with the tree gone."""
    done, new = tree.migrate()
    assert done.exit_code == 0, done.output
    shutil.rmtree(tree.folder)
    return new


def test_an_unedited_tree_has_no_difference(tree):
    done = tree.diff()
    assert (done.exit_code, "unedited" in done.output) == (0, True)


@pytest.mark.last
def test_a_bound_is_found_run_and_migrated_as_the_guide_says(tree, monkeypatch):
    line = tree.add('vCap.up("New",y) = 50;')
    tree.study.rename(tree.study.with_name("data_test"))
    monkeypatch.chdir(tree.folder)
    commands = [command for block in blocks("migrating.md", "shell") for command in block.splitlines()]
    done = [epmpy(*shlex.split(command)[1:]) for command in commands]
    assert [step.exit_code for step in done] == [0, 1, 0, 0, 0]
    assert f"main.gms, line {line}: assigns vCap (new)" in done[1].output
    assert "theirs: continuous, from 0 to 50" in done[1].output
    for out in ("tree-out", "new-out"):
        assert record(tree.folder / out)["objective"] == pytest.approx(cost(50), rel=1e-9)
    changes = (tree.folder / "new/changes.py").read_text().splitlines()
    assert [line.strip() for line in changes if "m.v" in line] == ['m.vCap.up["New", y] = 50']
    assert "is the same model as the tree" in (tree.folder / "new/validation.html").read_text()


@pytest.mark.slow
def test_an_edit_reaches_what_is_derived_after_it_and_text_stays_text(tree):
    """Gas gets dearer before the costs are derived, and coal only afterwards, which is too late."""
    scalar = """Scalar pRise '<script>"; import os #' / 1.2 /;"""
    early = 'pFuelPrice(c,"Gas",y) = pRise*pFuelPrice(c,"Gas",y);'
    tree.replace("main.gms", "$include derived.gms", f"{scalar} {early}\n$include derived.gms")
    tree.add('pHeatrate("New",f) = 3*pHeatrate("New",f);')
    new = migrated(tree)
    alone = epmpy("run", new / "study.xlsx", "-o", new / "out")
    assert (alone.exit_code, "Add --equations" in alone.output) == (2, True)
    assert "<script>" not in (new / "validation.html").read_text()
    assert solved(new)["objective"] == pytest.approx(cost(80, gas_price=60), rel=1e-9)


@pytest.mark.slow
def test_a_changed_set_and_a_dropped_bound(tree):
    """No plant is new, so none is limited by the year: New is taken to exist, and its 80 MW cost their upkeep."""
    text = (tree.folder / "derived.gms").read_text()
    tree.replace("derived.gms", next(line for line in text.splitlines() if line.startswith("ng(g)")), "ng(g) = no;")
    tree.replace("derived.gms", next(line for line in text.splitlines() if line.startswith("vRetire.fx(ng")), "")
    tree.replace("input/isle/supply/pFuelPrice.csv", "Gas,5", "Gas,2")
    new = migrated(tree)
    assert "m.revise(m.ng, revise_ng)" in (new / "changes.py").read_text()
    assert solved(new)["objective"] == pytest.approx(cost(80, gas_price=20), rel=1e-9)


@pytest.mark.slow
def test_a_new_table_constraint_and_cost(tree):
    """A quota of 70 MW, which 10,000 $ a MW lifts. A MW beyond it still saves 30 * 4,380 - 100,000."""
    tree.add_table("pQuota", "z,y", "z,2030\nIsle,70\n")
    declared = 'Positive Variable vOver(z,y) "Above the quota"; Scalar class / 10000 /; Equation eQuota(z,y);\n'
    (base := tree.folder / "base.gms").write_text(declared + base.read_text())
    tree.replace("base.gms", "vYearlySurplus(z,y)", "vYearlySurplus(z,y) + class*vOver(z,y)")
    tree.add("eQuota(z,y).. sum(gzmap(ng,z), vCap(ng,y)) =l= pQuota(z,y) + vOver(z,y);\n$onMulti\nModel PA / eQuota /;")
    new = migrated(tree)
    assert "pQuota" in openpyxl.load_workbook(new / "study.xlsx").sheetnames
    run = solved(new)
    assert run["objective"] == pytest.approx(cost(80) + 10 * 10_000, rel=1e-9)
    assert not [warning for warning in run["warnings"] if "cost parts" in warning or "edited" in warning]
    parts = pd.read_csv(new / "out/output_csv/pCostsMerged.csv").query("attribute == 'Costs'").set_index("uni")["value"]
    assert (parts["Added by vOver: $m"], parts.sum()) == pytest.approx((0.1, run["objective"] / 1e6))


@pytest.mark.slow
def test_an_equation_over_other_indices_and_a_changed_type(tree):
    text = (tree.folder / "base.gms").read_text()
    for line in (line for line in text.splitlines() if "eFuelLimit(" in line):
        tree.replace("base.gms", line, "")
    limit = 'Equation eFuelLimit(q,d,t,y); eFuelLimit(q,d,t,y).. vPwrOut("New","Coal",q,d,t,y) =l= 44.5;\n'
    (base := tree.folder / "base.gms").write_text(limit + base.read_text())
    tree.replace("symbols.gms", "positive Variable vBuild(", "integer Variable vBuild(")
    tree.replace("input/isle/config.csv", "RMIP", "MIP")
    assert solved(migrated(tree))["objective"] == pytest.approx(cost(44.5) + 0.5 * 100_000, rel=1e-9)


@pytest.mark.slow
def test_python_is_carried_as_data_and_named(tree):
    scaling = 'db["pFuelPrice"].records["value"] *= 2\n    db.write(gams.db, ["pFuelPrice"])\n    years ='
    tree.replace("completion.py", "years =", scaling)
    assert "pFuelPrice(Isle,Gas,2030): ours 5, theirs 10" in tree.diff().output
    done, new = tree.migrate()
    assert (done.exit_code, "completion.py, line 6" in done.output.partition("Not carried over")[2]) == (1, True)
    assert solved(new)["objective"] == pytest.approx(80 * 100_000 + HOURS * (40 * 140 + 100 * 20), rel=1e-9)


@pytest.mark.slow
def test_what_cannot_be_carried_over_is_named_and_the_page_says_that_they_differ(tree):
    line = tree.add('if(1, Solve PA using RMIP minimizing vNPVCost; vCap.up("New",y) = vCap.l("New",y)/2);')
    done, new = tree.migrate()
    assert (done.exit_code, f"main.gms, line {line}: this statement solves" in done.output) == (1, True)
    page = (new / "validation.html").read_text()
    assert "is not the same model" in page and "from 0 to 40" in page


def test_a_folder_with_files_is_not_written_to(tree):
    (new := tree.folder.parent / "new").mkdir()
    (new / "changes.py").write_text("mine")
    assert (tree.migrate()[0].exit_code, (new / "changes.py").read_text()) == (2, "mine")
