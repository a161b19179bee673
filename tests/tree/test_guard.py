"""A study that was made for an edited model is not solved as stock EPM in silence."""

import shutil
from collections import Counter

import pytest
from tests.support import epmpy
from tests.tree.isle import cost, record

import epmpy as package
from epmpy.runs.tree import edits
from epmpy.runs.tree.pieces import of_statements


@pytest.mark.slow
def test_layout_comments_logging_and_reports_are_no_edits(tree):
    tree.replace("demand.gms", "vScale.lo(z,y) = 0.1;", "* A remark\nVSCALE.LO( z, y )\r\n = .10 ;  display vScale.lo;")
    tree.replace("completion.py", "The inputs are complete.", "Done.")
    tree.replace("main.gms", "pBuilt(g,y) = vBuild.l(g,y);", "pBuilt(g,y) = vCap.l(g,y);")
    done = tree.run_plain()
    assert (done.exit_code, "edited" in done.output) == (0, False)
    assert record(tree.out)["objective"] == pytest.approx(cost(80), rel=1e-9)


@pytest.mark.last
def test_an_edit_that_matters_is_refused_and_named_and_stock_accepts_it(tree):
    line = tree.add('vCap.up("New",y) = 50;')
    tree.replace("completion.py", '"""Completes', f'open({str(tree.folder / "marker")!r}, "w")\n"""Completes')
    done = tree.run_plain()
    assert done.exit_code == 2
    assert all(text in done.output for text in (f"main.gms, line {line}: assigns vCap", "--tree", "--stock"))
    assert not (tree.folder / "marker").exists()
    assert "epmpy migrate" in epmpy("convert", tree.study, tree.out.with_suffix(".gdx")).output
    with pytest.raises(package.InputError, match="edited EPM"):
        package.run(tree.study)
    assert tree.run_plain("--stock").exit_code == 0
    assert record(tree.out)["objective"] == pytest.approx(cost(80), rel=1e-9)
    assert "assigns vCap" in record(tree.out)["warnings"][0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("edit", "status"),
    [
        ('vCap.up("New",y) = 50;', 2),
        ('vCap.up("New",y)$(y.val > 2040) = 50;', 0),
        ("vRetire.up(g,y)$fEnableCSP = 0;", 0),
    ],
)
def test_an_edit_to_gams_statements_is_tried_on_the_study(tree, edit, status):
    tree.add(edit)
    assert tree.run_plain().exit_code == status


def test_a_statement_that_is_gone_counts(tree):
    tree.replace("derived.gms", 'vCap.up(g,y) = pGenData(g,"Capacity");', "")
    assert "no longer assigns vCap" in tree.run_plain().output


def test_an_edit_to_python_counts_without_being_tried(tree):
    tree.replace("completion.py", "season, share) for", "season, 0.9 * share) for")
    done = tree.run_plain()
    assert (done.exit_code, "completion.py, line 6" in done.output) == (2, True)


@pytest.mark.slow
def test_a_table_that_the_tree_reads_by_its_own_path_counts_if_it_has_data(tree):
    tree.add_table("pQuota", "z,y", "z,2030\n")
    assert tree.run_plain().exit_code == 0
    (tree.study / "pQuota.csv").write_text("z,2030\nIsle,5\n")
    assert "the table pQuota" in tree.run_plain().output


@pytest.mark.slow
def test_a_switch_that_we_lack_counts_without_a_tree(tree, tmp_path):
    study = shutil.copytree(tree.study, tmp_path / "alone/isle")
    shutil.copytree(tree.folder / "resources", tmp_path / "alone/resources")
    settings = (study / "pSettings.csv").read_text()
    for value, status in (("0", 0), ("1", 2)):
        (study / "pSettings.csv").write_text(f"{settings},fApplyZonalQuota,{value}\n")
        assert epmpy("run", study, "-o", tree.out).exit_code == status


@pytest.mark.slow
def test_diff_says_when_main_includes_another_file(tree):
    shutil.copy(tree.folder / "base.gms", tree.folder / "base_new.gms")
    tree.replace("main.gms", "$set BASE_FILE base.gms", "$set BASE_FILE base_new.gms")
    assert (
        "includes base_new.gms, and not base.gms"
        in epmpy("gms", "diff", tree.study, "--legacy", tree.folder / "base.gms").output
    )


def test_digests_still_are_those_of_the_list_of_stock_pieces():
    """If the parser or the printer changes a digest, every unedited tree looks edited. Then rewrite stock.csv."""
    shared = set(of_statements(edits.our_statements())) & set(edits.known_versions()[edits.CURRENT])
    roles = Counter(piece.role for piece in shared)
    # Our equations follow EPM's term by term, so about half of their statements have its digests.
    assert roles["define"] > 50 and roles["assign"] > 80 and roles["declare"] > 300 and roles["solve"] == 1
