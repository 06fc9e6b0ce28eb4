import hashlib
import json

import numpy as np
import pandas as pd
import pytest

from tests.personnel.networks import worked_example
from tests.support import WORKED_EXAMPLE, run_cli

NETWORK = WORKED_EXAMPLE / "network.csv"


def test_the_files_keep_their_contract(tmp_path):
    run = run_cli(
        "personnel", NETWORK, "--out", tmp_path, "--edition", 2018, "--curves", "--scenarios"
    )
    assert run.status == 0
    assert "Acceptable" in run.stdout and "Notice:" in run.stderr and "Notice:" not in run.stdout
    expected = pd.read_csv(WORKED_EXAMPLE / "expected.csv").query("edition == 2018")
    segments = pd.read_csv(tmp_path / "segments.csv")
    np.testing.assert_allclose(segments["ratio"], expected["ratio"], rtol=1e-6)
    assert segments["rating"].tolist().count("lower_transition") == 1
    subelements = pd.read_csv(tmp_path / "subelements.csv")
    assert subelements["soil"].tolist() == worked_example()["soil"].tolist()
    assert list(pd.read_csv(tmp_path / "curves.csv")) == [
        "segment",
        "substance",
        "deaths",
        "frequency",
        "edition",
    ]
    scenarios = pd.read_csv(tmp_path / "scenarios.csv")
    mean = scenarios.eval("weight * frequency * deaths").groupby(scenarios["segment"]).sum()
    np.testing.assert_allclose(mean, expected["expected_deaths"], rtol=1e-6)
    record = json.loads((tmp_path / "run.json").read_text("utf-8"))
    assert record["edition"] == 2018
    assert record["inputs"] == [
        {"file": "network.csv", "sha256": hashlib.sha256(NETWORK.read_bytes()).hexdigest()}
    ]
    assert any("extra_indoor_share" in notice for notice in record["notices"])


def test_a_changed_parameter_is_recorded_and_marked(tmp_path):
    run_cli("personnel", NETWORK, "--out", tmp_path, "--set", "release_rate.many=1e-9")
    record = json.loads((tmp_path / "run.json").read_text("utf-8"))
    assert record["changed_parameters"] == {"release_rate.many": 1e-9}
    assert set(pd.read_csv(tmp_path / "segments.csv")["result_remark"]) == {
        "departs from the official method"
    }


def test_an_input_column_named_like_a_result_is_kept_apart(tmp_path):
    worked_example().assign(rating="old").to_csv(tmp_path / "n.csv", index=False)
    run_cli("personnel", tmp_path / "n.csv", "--out", tmp_path / "out")
    subelements = pd.read_csv(tmp_path / "out" / "subelements.csv")
    assert set(subelements["input_rating"]) == {"old"} and "old" not in set(subelements["rating"])


def test_every_problem_is_told_at_once_and_nothing_is_written(tmp_path):
    network = worked_example().drop(columns="switch_class").astype(object)
    faults = {
        "track_type": "bridge",
        "petrol_t": -1,
        "jobs_50": "inf",
        "un1017_share": 1.2,
        "id": "E0000000",
    }
    for row, (column, value) in enumerate(faults.items(), 1):
        network.loc[row, column] = value
    network.to_csv(tmp_path / "bad.csv", index=False)
    run = run_cli("personnel", tmp_path / "bad.csv", "--out", tmp_path / "out")
    assert (run.status, run.stdout) == (2, "")
    assert "column switch_class" in run.stderr
    for row, column in enumerate(faults, 3):
        assert any(
            line.startswith(f"bad.csv, row {row}") and f"column {column}:" in line
            for line in run.stderr.splitlines()
        )
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("options", "told"),
    [
        (["--set", "population_facter=2"], "Did you mean population_factor"),
        (["--set", "release_rate=1"], "release_rate.many"),
        (["--set", "un1017_share=2"], "from 0 to 1"),
        (["--set", "population_factor=nan"], "from 0 to 10"),
        (["--set", "population_factor"], "NAME=VALUE"),
        (["--edition", "2020"], "2014, 2018, 2023"),
    ],
)
def test_bad_options_name_the_remedy(tmp_path, options, told):
    run = run_cli("personnel", NETWORK, "--out", tmp_path / "out", *options)
    assert run.status == 2 and told in run.stderr
    assert not (tmp_path / "out").exists()
