import re

import pandas as pd

from railrisk.study.example import example_study
from tests.pages.visitor import visit
from tests.support import WORKED_EXAMPLE

NETWORK = WORKED_EXAMPLE / "network.csv"


def selected(app):
    return re.search(r"F/N curve of (.*)", app.text())[1].strip()


def test_the_working_unfolds_and_a_changed_parameter_is_marked():
    app = visit("personnel", example_study(), segment="L04-S001").click("2014")
    assert "L04-S001" in selected(app)
    app.click("Inputs of this segment").click("Release frequency, factor by factor")
    app.click("Event tree with this place's numbers")
    assert "1 × 10⁻⁹" in app.text() and "B-68" in app.text()
    app.click("Method parameters and criteria lines").fill("many (per wagon and 100 m)", 2e-9)
    assert "Departs from the official method: release_rate.many = 2e-09" in app.text()


def test_a_bad_upload_leaves_the_last_good_network(tmp_path):
    app = visit("personnel").click("Use your own network").upload("Network table", NETWORK)
    assert "That concerns 1.9 km of 1.9 km" in app.text() and "Illustrative" not in app.text()
    pd.read_csv(NETWORK).assign(petrol_t=-5).to_csv(tmp_path / "bad.csv", index=False)
    app.upload("Network table", tmp_path / "bad.csv")
    assert "bad.csv, row 2 (E0000000), column petrol_t" in app.text()
    assert "That concerns 1.9 km of 1.9 km" in app.text()
