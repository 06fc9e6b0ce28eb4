"""A network with listed and other lines, from its capacity to its ratings."""

import io

import pandas as pd
import pytest

from railrisk.study.opening import open_study
from tests.pages.visitor import visit
from tests.study.test_tonnes_sheet import places
from tests.workshop.studies import study_of
from tests.workshop.test_project import NETWORK, PROJECT


@pytest.mark.parametrize("page", ["overview", "personnel", "environment"])
def test_a_place_on_another_line_says_so_before_its_result(page):
    text = visit(page, open_study(places(petrol_t=1e6).tail(1))).text()
    before, said, _ = text.partition("This place is not under the Major Accidents Ordinance")
    assert said and "acceptable" not in before.lower() and "transition" not in before


def test_the_sheet_leads_from_the_capacity_to_the_ratings(tmp_path):
    app = visit("personnel", open_study(places()), segment="A")
    assert "20 million gross tonnes" in app.text() and "This place is not" not in app.text()
    assert "no freight" in app.tables()[0]["mix_share_of_freight"].tolist()
    app.click("Or fill in a sheet, section by section")
    sheet = pd.read_excel(io.BytesIO(app.download("Empty sheet of tonnes")))
    sheet.assign(petrol_t=[100, 20, 3], propane_t=0, chlorine_t=0).to_csv(
        file := tmp_path / "mine.csv", index=False
    )
    app.upload("Filled sheet of tonnes", file)
    assert app.study.network.given["petrol_t"].tolist() == [100, 120, 103, 3]
    assert "F/N curve" in app.text() and "mine.csv: The tonnes of 3 of" in app.text()


def test_a_project_beside_another_line_says_so_before_its_verdict():
    study = study_of(NETWORK.assign(under_ordinance="no"), PROJECT)
    text = visit("measures", study).click("Building project").text()
    assert 0 <= text.find("This place is not under") < text.find("The project worsens")
