"""The example studies of RADIO, BlueSky and PSM, through the commands."""

import json

import pandas as pd
import pytest
from tests.models import cases
from tests.models.test_psm import NETWORK
from tests.support import ROOT, epmpy

from epmpy import models
from epmpy.models.study import Request

WRITTEN = {
    "radio": ["csv/FuelPrice.csv", "csv/EmissionPrice.csv", "csv/NewCapacity.csv"],
    "bluesky": [
        "csv/elec_price.csv",
        *(f"output_csv/{name}.csv" for name in ("sets/hour", "parameters/Load", "variables/capacity_total")),
        *(f"output_csv/{name}.csv" for name in ("constraints/demand_balance", "prices/elec_price")),
    ],
    "psm": ["csv/energy_price.csv", "csv/VGS.csv", "output_csv/curtailment.csv"],
}


def same_data(model, one, other):
    first, second = (models.get(model).read(Request(path)).data for path in (one, other))
    assert first.keys() == second.keys()
    for name in first:
        assert sorted(first[name].to_numpy().tolist()) == sorted(second[name].to_numpy().tolist()), name


@pytest.mark.sampled(3)
@pytest.mark.parametrize("model", WRITTEN)
def test_the_workbook_is_the_folder(model):
    same_data(model, ROOT / "input_templates" / model / "csv", ROOT / "input_templates" / model / "study.xlsx")


@pytest.mark.parametrize("model", WRITTEN)
@pytest.mark.last
def test_the_example_runs_and_its_dispatch_meets_its_demand(model, tmp_path):
    assert epmpy("template", tmp_path / "study", "--model", model).exit_code == 0
    out = tmp_path / "out"
    assert epmpy("run", tmp_path / "study", "--model", model, "-o", out, "--fix", "all").exit_code == 0
    record = json.loads((out / "run.json").read_text())
    assert (record["status"], record["warnings"]) == ("optimal", [])
    assert [name for name in WRITTEN[model] if pd.read_csv(out / name).empty] == []
    dispatch, demand = (
        pd.read_csv(out / "overview" / f"{name}.csv").groupby(["zone", "year", "time"])["value"].sum()
        for name in ("dispatch", "demand")
    )
    assert dispatch.to_dict() == pytest.approx(demand.to_dict(), abs=1e-5)


def test_a_pypsa_network_converts_to_the_tables_of_psm(tmp_path):
    (network := tmp_path / "network").mkdir()
    assert epmpy("convert", cases.write(network, NETWORK), tmp_path / "study", "--model", "psm").exit_code == 0
    assert (tmp_path / "study" / "power_energy.csv").is_file()
    same_data("psm", network, tmp_path / "study")
