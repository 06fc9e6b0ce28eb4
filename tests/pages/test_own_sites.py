"""Sites that the user has made stay the user's."""

import pandas as pd
import pytest

from railrisk.core.errors import InputError
from railrisk.dashboard.number_cells import as_typed, read_cells
from railrisk.dashboard.number_reading import Limits
from tests.pages.test_found_sites import searched
from tests.pages.visitor import visit
from tests.roadrail.test_survey import PATH
from tests.support import WORKED_EXAMPLE


def own_site(app):
    return app.study.sites.frame.set_index("id").loc["New 1"]


def test_a_copy_of_the_example_is_neither_placed_nor_marked_and_outlasts_other_data():
    app = visit("road_rail").choose("Site", "R01 Main road on a bank").click("Copy")
    copy = own_site(app)
    assert not copy["illustrative"] and copy[["x", "y", "segment"]].isna().all()
    app.fill("Distance (m)", 9).fill("Distance (m)", 11)
    assert own_site(app.click("Undo edits"))["distance_m"] == copy["distance_m"]
    app.go_to("Data").upload("Upload your own network", WORKED_EXAMPLE / "network.csv")
    assert app.click("Replace it").study.sites.frame["id"].tolist() == ["New 1"]


def test_a_copy_of_a_found_site_takes_no_estimate_for_a_measurement(tmp_path):
    app = searched(tmp_path, [PATH]).click("Copy")
    assert "Fill in these inputs" in app.text() and app.widget("Distance (m)").value == ""


def test_a_table_reads_its_edited_cells_as_a_field_does():
    frame, limits = pd.DataFrame({"t": [1 / 3, 2.0, None]}), {"t": Limits()}
    edited = as_typed(frame, limits)
    edited.loc[1, "t"], edited.loc[3, "t"] = "7,5", "645'000"
    numbers = read_cells(edited, frame, limits, {})["t"]
    assert numbers.dropna().to_dict() == {0: 1 / 3, 1: 7.5, 3: 645_000}
    edited.loc[2, "t"] = "645.000"
    with pytest.raises(InputError, match=r"row 3, column Tonnes: 645\.000 is ambiguous"):
        read_cells(edited, frame, limits, {"t": "Tonnes"})
