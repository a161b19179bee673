"""Export, ``--equations``, ``gms diff --legacy`` and ``--engine gams``, on the example studies."""

import json
import shutil
import signal

import gamspy as gp
import highspy
import pandas as pd
import pytest
from tests.epm_equations.plan import Plan
from tests.support import ROOT, epmpy

from epmpy import Container, InputError, models
from epmpy.gams.container import program_of
from epmpy.models.study import Request
from epmpy.runs import gams_engine, pipeline
from epmpy.runs.job import Job
from epmpy.solve.matrix import SolveOptions

TEMPLATES = ROOT / "input_templates"
STUDY = TEMPLATES / "epm/csv"


def objective(folder):
    return json.loads((folder / "run.json").read_text(encoding="utf-8"))["objective"]


def study(model="epm"):
    return models.get(model).read(Request(TEMPLATES / model / "csv"))


@pytest.fixture(scope="module")
def solved():
    return pipeline.solve_step(Job(), study())


@pytest.fixture(scope="module")
def equations(tmp_path_factory):
    """The equations of an export, which are a base.gms of their own."""
    folder = tmp_path_factory.mktemp("export")
    assert epmpy("gms", "export", STUDY, "-o", folder).exit_code == 0
    return (folder / "epm.gms").read_text().partition("* Equations")[2].rpartition("Solve")[0]


@pytest.mark.parametrize("model", models.NAMES)
@pytest.mark.slow
def test_an_export_gives_the_objective_of_its_study(model, tmp_path):
    assert epmpy("gms", "export", TEMPLATES / model / "csv", "--model", model, "-o", tmp_path).exit_code == 0
    solves = []

    def solve(current):
        solves.append(pipeline.solve_step(Job(model), current))
        return solves[-1]

    models.get(model).solve(study(model), solve)
    files = sorted(tmp_path.glob("*.gms"))
    assert len(files) == len(solves)
    assert epmpy("gms", "run", files[-1], "-o", tmp_path / "out").exit_code == 0
    assert objective(tmp_path / "out") == pytest.approx(solves[-1].objective, rel=1e-7)


def test_mps_has_the_names_and_the_optimum(solved, tmp_path):
    assert epmpy("gms", "export", STUDY, "-o", tmp_path, "--format", "mps").exit_code == 0
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(tmp_path / "epm.mps"))
    assert "vCap(Harbour%20CCGT,2025)" in highs.getLp().col_names_
    assert "eNPVCost" in highs.getLp().row_names_
    highspy.Highs.resetGlobalScheduler(True)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(solved.objective, rel=1e-7)


@pytest.mark.last
def test_diff_finds_one_changed_coefficient(equations, tmp_path):
    base = tmp_path / "base.gms"
    base.write_text(equations)
    done = epmpy("gms", "diff", STUDY, "--legacy", base)
    assert done.exit_code == 0
    assert "Bounds and derived parameters are ours on both sides" in done.stdout
    base.write_text(equations.replace("vUSE(z,q,d,t,y)*pVoLL", "vUSE(z,q,d,t,y)*1.01*pVoLL").replace("eFuel\n", "\n"))
    done = epmpy("gms", "diff", STUDY, "--legacy", base)
    assert done.exit_code == 1
    verdicts = [
        line.split("(")[0].split() for line in done.stdout.splitlines() if "(rows" in line and " same " not in line
    ]
    assert sorted(verdicts) == [["eFuel", "only", "ours"], ["eYearlyUSECost", "changed"]]


@pytest.fixture
def with_limits(tmp_path):
    """The example, with a table that forbids all new capacity in two zones, and names a zone that is not there."""
    folder = shutil.copytree(STUDY, tmp_path / "study")
    (folder / "limit.csv").write_text("z,value\nCoast,1\nPlains,2\nAtlantis,3\n")
    with (folder / "config.csv").open("a") as config:
        config.write("Most new capacity,pZoneLimit,limit.csv\n")
    return folder


OWN_EQUATIONS = {
    "base.gms": """
Parameter pZoneLimit(z);
Equation eZoneLimit(z);
eZoneLimit(z)$pZoneLimit(z).. sum((gzmap(ng,z),y), vBuild(ng,y)) =l= 1000*pZoneLimit(z) - 950;
""",
    "mine.py": """
from gamspy import Sum

def declare(m):
    m.pZoneLimit = m.parameter("pZoneLimit", [m.z], "Most new capacity")

def define(m):
    eZoneLimit = m.equation("eZoneLimit", [m.z], "New capacity of a zone")
    built = Sum((m.gzmap[m.ng, m.z], m.y), m.vBuild[m.ng, m.y])
    eZoneLimit[m.z].where[m.pZoneLimit[m.z]] = built <= 1000 * m.pZoneLimit[m.z] - 950
""",
}


@pytest.mark.slow
def test_own_equations_take_their_table_from_the_config(with_limits, equations, solved, tmp_path):
    objectives = []
    for name, text in OWN_EQUATIONS.items():
        (tmp_path / name).write_text(equations.partition("Model PA")[0] + text if name == "base.gms" else text)
        out = tmp_path / f"out-{name}"
        done = epmpy("run", with_limits, "-o", out, "--equations", tmp_path / name)
        assert done.exit_code == 0, done.stderr
        built = pd.read_csv(out / "csv/vBuild.csv")
        assert built[built["g"].str.fullmatch("New.*Coast")]["level"].sum() <= 50 + 1e-6
        objectives.append(objective(out))
    assert objectives[0] == pytest.approx(objectives[1], rel=1e-7)
    assert objectives[0] > solved.objective * 1.001


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "table", "status", "said"),
    [
        ("base.gms", None, 2, "pZoneLimit is declared, but is given no data"),
        ("mine.py", None, 0, "no table feeds pZoneLimit, so it is 0 throughout in eZoneLimit"),
        pytest.param("mine.py", "z,value\nAtlantis,3\n", 0, "no row of the table lies in", marks=pytest.mark.slow),
    ],
)
def test_a_parameter_that_nothing_feeds_is_named(name, table, status, said, equations, tmp_path):
    ours = equations.partition("Model PA")[0] * (name == "base.gms")
    (tmp_path / name).write_text(ours + OWN_EQUATIONS[name])
    (tmp_path / "limit.csv").write_text(table or "")
    given = ("--table", f"pZoneLimit={tmp_path / 'limit.csv'}") if table else ()
    done = epmpy("run", STUDY, "-o", tmp_path / "out", "--equations", tmp_path / name, *given)
    assert (done.exit_code, said in done.output) == (status, True)


def two_hours():
    """Demand of 10 and 20 MW and no plants, so all 30 MWh go unserved at $1,000."""
    return Plan([10, 20]).study()


def test_a_script_replaces_an_equation(tmp_path):
    script = tmp_path / "free.py"
    script.write_text("def define(m):\n    m.equations['eYearlyUSECost'][m.z, m.y] = m.vYearlyUSECost[m.z, m.y] == 7\n")
    assert pipeline.solve(Job(equations=script), two_hours()).objective == pytest.approx(7)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("mine.py", "def define(m):\n    m.nothing\n", "mine.py, line 2: AttributeError"),
        ("mine.py", "def define(m:\n", "mine.py, line 1: SyntaxError"),
        ("mine.py", "x = 1\n", "no function define"),
        ("base.gms", "Equation e;\ne.. vNPVCost =e= pNothing;", "base.gms, line 2: pNothing is not declared"),
        (
            "base.gms",
            "Parameter pMine; Equation e;\ne.. vNPVCost =e= pMine;",
            "line 2: pMine is declared, but is given no",
        ),
    ],
)
def test_faulty_equations_are_located(name, text, message, tmp_path):
    (tmp_path / name).write_text(text)
    done = epmpy("run", STUDY, "-o", tmp_path / "out", "--equations", tmp_path / name)
    assert (done.exit_code, message in done.stderr) == (2, True), done.stderr


def test_a_fix_that_a_base_gms_would_lose_is_refused(equations, tmp_path):
    (tmp_path / "base.gms").write_text(equations)
    fixes = "--fix=line-annuity", "--fix=discounting"
    done = epmpy("run", STUDY, "-o", tmp_path / "out", "--equations", tmp_path / "base.gms", *fixes)
    assert (done.exit_code, "--fix line-annuity changes our equations" in done.stderr) == (2, True)


def assert_solves_the_example(container, solved):
    results, epm = (
        gams_engine.solve_in(container, pipeline.source_of(Job()), study(), SolveOptions()),
        models.get("epm"),
    )
    assert results.objective == pytest.approx(solved.objective, rel=1e-7)
    assert len(epm.prices(results)[0].records) == len(solved["eDemSupply"])
    assert epm.overview(results).costs["value"].sum() == pytest.approx(solved.objective, rel=1e-6)


@pytest.mark.slow
def test_the_path_to_gams_works_on_a_container_that_needs_no_licence(solved):
    assert_solves_the_example(Container(), solved)


def test_engine_gams_runs_a_script_in_the_container_that_gams_would_give(tmp_path, monkeypatch):
    container = Container()
    program_of(container).database.switches.any_label = True  # The small study lists only the settings that it sets.
    monkeypatch.setattr(gams_engine, "licensed_container", lambda: container)
    script = tmp_path / "nothing.py"
    script.write_text("def define(m):\n    pass\n")
    record, _ = pipeline.solve_and_write(Job(engine="gams", equations=script), two_hours(), tmp_path / "out")
    assert (record["objective"], record["gap"], record["options"]["engine"]) == (pytest.approx(30 * 1000), 0, "gams")
    assert {"results.gdx", "csv/vUSE.csv", "summary.csv"} <= set(record["files"])


def test_gams_without_a_licence_says_so(tmp_path, monkeypatch):
    def refuse(**_):
        signal.signal(signal.SIGINT, lambda *_: None)
        raise gp.exceptions.GamspyException("The licence has expired.")

    monkeypatch.setattr(gp, "Container", refuse)
    on_interrupt = signal.getsignal(signal.SIGINT)
    done = epmpy("run", STUDY, "-o", tmp_path / "out", "--engine", "gams")
    assert (done.exit_code, len(done.stderr.splitlines()), "licence" in done.stderr) == (2, 1, True)
    assert signal.getsignal(signal.SIGINT) is on_interrupt


def test_gams_itself(solved):
    try:
        container = gams_engine.licensed_container()
    except InputError:
        pytest.skip("needs a valid GAMS licence")
    assert_solves_the_example(container, solved)
