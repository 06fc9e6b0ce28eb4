"""A large network is rated in parts, and gives what the whole would give."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from railrisk.cli import parts
from railrisk.study.example import example_frame
from tests.support import run_cli

ROWS, PART_ROWS = 95, 25
READ_WHOLE = "The input is read whole"


@pytest.fixture
def network():
    """A section of the example with tunnels, and with wells nearby."""
    example, wells = example_frame("network"), example_frame("wells")
    nearest = np.hypot(example["x"] - wells["x"][0], example["y"] - wells["y"][0]).argmin()
    section = example.iloc[max(nearest - 40, 0) :].head(ROWS).reset_index(drop=True)
    section.loc[[3, 4, 60], "track_type"] = "tunnel"
    return section.assign(owner=[f"=canton, {row}" for row in range(ROWS)])


@pytest.fixture
def paths(network):
    every = example_frame("paths")
    return every[every["id"].isin(network["id"])].reset_index(drop=True)


@pytest.fixture
def both_ways(tmp_path, monkeypatch):
    """Runs a command whole and in parts, and demands the same of both. Gives the second run."""

    def run(network, paths=None, *options, part_rows=PART_ROWS, **dialect):
        network.to_csv(tmp_path / "network.csv", index=False, **dialect)
        arguments = ["personnel" if paths is None else "environment", tmp_path / "network.csv"]
        if paths is not None:
            paths.to_csv(tmp_path / "paths.csv", index=False)
            example_frame("wells").to_csv(tmp_path / "wells.csv", index=False)
            arguments += ["--paths", tmp_path / "paths.csv", "--wells", tmp_path / "wells.csv"]
        whole = run_cli(*arguments, *options, "--out", tmp_path / "whole")
        monkeypatch.setattr(parts, "LARGE_FILE_BYTES", 0)
        monkeypatch.setattr(parts, "PART_ROWS", part_rows)
        split = run_cli(*arguments, *options, "--out", tmp_path / "split")

        assert split.status == whole.status
        assert split.stdout.splitlines()[:-1] == whole.stdout.splitlines()[:-1]
        assert not list(tmp_path.rglob(".railrisk-*"))
        if READ_WHOLE in split.stderr:
            assert split.stderr.splitlines()[1:] == whole.stderr.splitlines()
        if whole.status:
            assert not (tmp_path / "split").exists()
        else:
            assert_same_files(tmp_path / "whole", tmp_path / "split")
        return split

    return run


def assert_same_files(whole, split):
    assert sorted(f.name for f in split.iterdir()) == sorted(f.name for f in whole.iterdir())
    for file in whole.glob("*.csv"):
        tables = [pd.read_csv(folder / file.name) for folder in (whole, split)]
        if file.stem in ("curves", "scenarios"):
            tables = [t.sort_values("segment", kind="stable", ignore_index=True) for t in tables]
        pd.testing.assert_frame_equal(*tables, rtol=1e-12, atol=0)
    untold = {"notices": [], "messages": [], "outputs": {}}
    records = [json.loads((folder / "run.json").read_text("utf-8")) for folder in (whole, split)]
    assert records[0] | untold == records[1] | untold


def test_people_are_rated_alike(both_ways, network):
    run = both_ways(network, None, "--curves", "--scenarios", "--set", "population_factor=2")
    assert "rated in 4 parts" in run.stderr


def test_waters_are_rated_alike(both_ways, network, paths, tmp_path):
    run = both_ways(network, paths, "--curves", "--scenarios")
    assert "rated in 4 parts" in run.stderr
    assert len(pd.read_csv(tmp_path / "split" / "well_distances.csv"))


def test_parts_run_over_the_batches_in_which_a_file_is_read(both_ways):
    network, paths = example_frame("network").head(9000), example_frame("paths")
    run = both_ways(network, paths[paths["id"].isin(network["id"])], part_rows=5000)
    assert "rated in 2 parts" in run.stderr


def test_a_notice_says_for_which_rows_it_holds(both_ways, network):
    network["segment"] = [f"S{row // 10}" for row in range(ROWS)]
    network["track_type"] = ["tunnel" if row in (3, 4, 60) else "open" for row in range(ROWS)]
    network.loc[[0, 30, 61, 90], "hfo_factor"] = None
    notices = both_ways(network).stderr
    tunnels = "of the network: Tunnels are outside the method:"
    assert f"Rows 2–31 {tunnels} 2 " in notices and f"Rows 62–91 {tunnels} 1 " in notices
    assert "In each part: network.csv: Empty cells take the default: hfo_factor = 1 in 1" in notices
    assert "Notice: The criteria lines follow" in notices


def test_a_part_without_paths_does_not_speak_for_the_whole(both_ways, network, paths):
    run = both_ways(network, paths[paths["id"].isin(network["id"][50:])])
    assert "of the network: Surface water: " in run.stderr
    assert not re.search(r"Surface water\n  Acceptable +0.0 km", run.stdout)


@pytest.mark.parametrize("segments", ["one", "none"])
def test_a_segment_may_be_of_any_length(both_ways, network, segments):
    network = network.assign(segment="S") if segments == "one" else network.drop(columns="segment")
    assert READ_WHOLE not in both_ways(network).stderr


@pytest.mark.parametrize(
    ("column", "value", "reason", "status"),
    [
        ("segment", lambda first: first, "do not stand together", 0),
        ("segment", str.lower, "spelt in two ways", 0),
        ("id", lambda first: f" {first}", "An id is repeated", 2),
        ("petrol_t", lambda _: -1, "could not be rated", 2),
        ("petrol_t", lambda _: "1'200", "plain numbers", 0),
    ],
)
def test_a_cell_that_only_the_whole_can_judge(both_ways, network, column, value, reason, status):
    network = network.astype({column: object})
    network.loc[ROWS - 1, column] = value(network[column][0])
    run = both_ways(network)
    assert reason in run.stderr and run.status == status


def test_decimal_commas_are_read_whole(both_ways, network):
    assert "plain numbers" in both_ways(network, sep=";", decimal=",").stderr


def test_one_illustrative_row_marks_all(both_ways, network):
    run = both_ways(network.assign(illustrative=["no"] * (ROWS - 1) + ["yes"]))
    assert "marked as illustrative" in run.stderr


def test_a_part_without_any_tonnes_is_not_assessed_as_in_the_whole(both_ways, network):
    network.loc[:45, ["petrol_t", "propane_t", "chlorine_t"]] = None
    run = both_ways(network)
    assert "data on tonnes are lacking" in run.stderr and run.status == 0


def test_paths_in_another_order_are_not_lost(both_ways, network, paths):
    assert "not in the order of network.csv" in both_ways(network, paths[::-1]).stderr


def test_paths_that_count_from_0_in_one_part_only_are_refused(both_ways, network, paths):
    network["segment"] = [f"S{row // PART_ROWS}" for row in range(ROWS)]
    paths.loc[paths["id"].isin(network["id"][:PART_ROWS]), "order"] -= 1
    run = both_ways(network, paths)
    assert "reaches of paths are numbered" in run.stderr and run.status == 2
