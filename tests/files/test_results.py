"""No command destroys a file of the user's, or leaves a stale result beside a new one."""

import json
import os
import signal
import time
from pathlib import Path

import pandas as pd
import pytest

from railrisk.core.errors import InputError
from railrisk.files import writing
from railrisk.files.results import write_results
from tests.support import CASES, run_cli

OLD, NEW = (CASES / "stale-gis-file" / name for name in ("old.csv", "new.csv"))


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def moved(folder):
    return {path.name: path.read_bytes() for path in folder.glob("earlier/*/*")}


def test_a_plain_rerun_replaces_its_own_results_without_a_word(tmp_path):
    for network in (OLD, NEW):
        run = run_cli("personnel", network, "--out", tmp_path)
    assert names(tmp_path) == ["run.json", "segments.csv", "subelements.csv"]
    assert "moved" not in run.stderr and "also holds" not in run.stderr


def test_stale_results_do_not_stay_beside_new_ones(tmp_path):
    run_cli("personnel", OLD, "--gis", "gpkg", "--curves", "--out", tmp_path)
    run = run_cli("personnel", NEW, "--out", tmp_path)
    assert set(pd.read_csv(tmp_path / "segments.csv")["rating"]) == {"unacceptable"}
    assert names(tmp_path) == ["earlier", "run.json", "segments.csv", "subelements.csv"]
    assert sorted(moved(tmp_path)) == ["curves.csv", "run.json", "segments.gpkg"]
    assert "curves.csv, segments.gpkg." in run.stderr.splitlines()[-1]


def test_another_commands_results_are_kept_together(tmp_path):
    run_cli("personnel", NEW, "--curves", "--out", tmp_path)
    people = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    run = run_cli("environment", NEW, "--out", tmp_path)
    assert run.status == 0 and "come from another command" in run.stderr
    assert moved(tmp_path) == people


def test_results_under_other_names_stay_where_a_script_expects_them(tmp_path):
    run_cli("headroom", NEW, "--out", tmp_path)
    assert "also holds headroom.csv" in run_cli("personnel", NEW, "--out", tmp_path).stderr
    assert "moved" not in run_cli("headroom", OLD, "--out", tmp_path).stderr
    assert {"headroom.csv", "segments.csv"} < set(names(tmp_path))


def test_an_edited_result_and_a_file_of_the_users_are_kept(tmp_path):
    (tmp_path / "subelements.csv").write_bytes(b"mine")
    run_cli("personnel", NEW, "--out", tmp_path)
    (tmp_path / "segments.csv").write_bytes(b"edited")
    assert "segments.csv." in run_cli("personnel", NEW, "--out", tmp_path).stderr
    assert {"subelements.csv": b"mine", "segments.csv": b"edited"}.items() < moved(tmp_path).items()


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("a.gpkg", ["contours", NEW]),
        ("a.html", ["report", NEW]),
        ("a.csv", ["prepare", "--lines", CASES / "roads-drawn-twice" / "lines.geojson"]),
    ],
)
def test_a_single_output_keeps_what_was_there(tmp_path, name, command):
    (tmp_path / name).write_bytes(b"mine")
    run = run_cli(*command, "--out", tmp_path / name)
    assert run.status == 0 and "earlier" in run.stderr
    assert moved(tmp_path) == {name: b"mine"}


def test_a_record_cannot_move_a_file_from_elsewhere(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "mine.csv").write_text("mine")
    outputs = {"../mine.csv": {"sha256": "", "command": "a"}}
    (tmp_path / "out" / "run.json").write_text(json.dumps({"command": "a", "outputs": outputs}))
    assert write_results(tmp_path / "out", {"1.csv": b"1"}, "a", ("run.json", {})) == []
    assert (tmp_path / "mine.csv").exists()


def test_a_failure_puts_back_what_was_moved(tmp_path, monkeypatch):
    (tmp_path / "1.csv").write_text("mine")
    move = Path.replace

    def failing(path, target):
        if target.name == "2.csv":
            raise OSError
        return move(path, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(InputError):
        write_results(tmp_path, {"1.csv": b"1", "2.csv": b"2"}, "a", ("run.json", {}))
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"1.csv": "mine"}


def test_a_terminated_command_leaves_nothing_behind(tmp_path, monkeypatch):
    def terminated(*_):
        assert callable(signal.getsignal(signal.SIGTERM))
        signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr(writing, "_write", terminated)
    assert run_cli("personnel", NEW, "--out", tmp_path / "out").status == 128 + signal.SIGTERM
    assert names(tmp_path) == []


def test_what_a_killed_command_left_is_removed_the_next_day(tmp_path):
    for digit, hours in (("a", 25), ("b", 1)):
        (folder := tmp_path / f".railrisk-{digit * 16}").mkdir()
        os.utime(folder, (time.time() - hours * 3600,) * 2)
    write_results(tmp_path, {"1.csv": b"1"}, "a")
    assert names(tmp_path) == [f".railrisk-{'b' * 16}", "1.csv"]
