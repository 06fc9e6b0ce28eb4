"""Whichever data set fails to arrive, no place is acceptable that is not so with all of them."""

import numpy as np

import railrisk
from railrisk.download.catalogue import SHIPPED, TERRAIN, read_catalogue
from tests.download.offers import BBOX
from tests.support import run_cli

KINDS = [kind for kind in read_catalogue(SHIPPED) if kind not in (TERRAIN, "lines")]
FILL = {"switch_class": "many", "propane_t": 0, "chlorine_t": 0}


def downloaded(folder):
    run_cli("download", "--bbox", BBOX, "--out", folder)
    return folder


def segments(folder, petrol_t):
    """From the table alone, which has lost every message."""
    network = railrisk.prepare_network(folder=folder, fill=FILL | {"petrol_t": petrol_t}).network
    return railrisk.assess_personnel(network).segments


def test_each_data_set_fails_in_turn(publisher, tmp_path, monkeypatch):
    whole = downloaded(tmp_path / "whole")
    small = segments(whole, 1000)
    assert set(small["rating"]) == {"acceptable"}
    # The ratio grows with the tonnes, so these put the worst segment just past the line of 0.01.
    tonnes = 1000 * 0.01 / small["ratio"].max() * 1.001
    true = segments(whole, tonnes)
    assert true["rating"].max() == "lower_transition"
    offered = dict(publisher.files)
    for kind in KINDS:
        monkeypatch.setenv("RAILRISK_CACHE", str(tmp_path / f"cache-{kind}"))
        publisher.files = {key: file for key, file in offered.items() if key.split()[0] != kind}
        folder = downloaded(tmp_path / kind)
        assert not list(folder.glob(f"{kind}.*")), kind
        found = segments(folder, tonnes)
        assert np.all(found["rating"][true["rating"] != "acceptable"] != "acceptable"), kind
        assert np.all(found["ratio_high"] >= true["ratio"] * (1 - 1e-9)), kind
