"""Result tables have English names, or on request labels that end in those names."""

import re

import pandas as pd
import pytest

from railrisk import assess_road_rail
from railrisk.cli import parts
from tests.roadrail.sites import table
from tests.support import WORKED_EXAMPLE, run_cli

NETWORK = WORKED_EXAMPLE / "network.csv"
GERMAN = ("--language", "de", "--translated-headers")
# Symbols, which are the same in every language.
UNLABELLED = {"r_g", "r_snf", "probit"}


def names(headers):
    return [re.sub(r".* \{(\w+)\}$", r"\1", header) for header in headers]


@pytest.mark.parametrize(
    "command",
    [
        ["personnel", NETWORK, "--curves", "--scenarios"],
        ["environment", NETWORK, "--paths", WORKED_EXAMPLE / "paths.csv", "--scenarios"],
        ["headroom", NETWORK],
        ["gas", "--preset", "large_leak"],
    ],
    ids=lambda command: command[0],
)
def test_every_column_has_a_label_and_only_the_header_changes(tmp_path, command):
    run_cli(*command, "--language", "de", "--out", tmp_path / "plain")
    assert run_cli(*command, *GERMAN, "--out", tmp_path / "de").status == 0
    for file in (tmp_path / "plain").glob("*.csv"):
        plain, labelled = pd.read_csv(file), pd.read_csv(tmp_path / "de" / file.name)
        assert set(labelled) & set(plain) <= UNLABELLED
        pd.testing.assert_frame_equal(labelled.set_axis(names(labelled), axis=1), plain)


def test_a_network_in_parts_has_them_too(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "LARGE_FILE_BYTES", 0)
    assert "read whole" not in run_cli("personnel", NETWORK, *GERMAN, "--out", tmp_path).stderr
    assert "Länge (m) {length_m}" in pd.read_csv(tmp_path / "segments.csv")


def test_a_labelled_result_is_read_back_like_a_plain_one(tmp_path):
    table({}).to_csv(tmp_path / "own.csv", index=False)
    run_cli("road-rail", tmp_path / "own.csv", *GERMAN, "--out", tmp_path)
    assert set(pd.read_csv(tmp_path / "sites.csv").filter(regex="[^}]$")) <= UNLABELLED
    run_cli("road-rail", tmp_path / "own.csv", "--out", tmp_path / "plain")
    again = [assess_road_rail(f / "sites.csv").sites for f in (tmp_path, tmp_path / "plain")]
    pd.testing.assert_frame_equal(*again)
