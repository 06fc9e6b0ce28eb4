"""Work that is not yet in the study comes back from the draft, or is named."""

import pandas as pd
import pytest

from railrisk.files import draft_folder
from tests.pages.test_drafts_and_undo import drafts  # noqa: F401
from tests.pages.test_preparation import TAB, give
from tests.pages.visitor import visit
from tests.prepare.drawing import straight
from tests.support import WORKED_EXAMPLE

pytestmark = pytest.mark.usefixtures("drafts")
BACK = "Your work is back as you left it"


def test_a_refused_table_comes_back_with_its_corrections(tmp_path):
    network = pd.read_csv(WORKED_EXAMPLE / "network.csv", dtype="str")
    network.loc[0, "switch_class"] = network.loc[1, "length_m"] = None
    network.to_csv(tmp_path / "own.csv", index=False)

    def fill(app, column, value):
        app.click("Fill or add a column").choose("Column to fill", column)
        return app.fill("Value for its empty cells", value).click("Fill")

    app = visit("data").upload("Upload your own network", tmp_path / "own.csv")
    fill(app, "Length (m)", "100")
    app = visit("data")
    assert BACK in app.text() and "own.csv cannot be used yet" in app.text()
    used = fill(app, "Switches", "few").study.network
    assert used.source.name == "own.csv" and used.frame["switch_class"].iloc[0] == "few"
    assert any("2 cells changed" in message.text for message in used.messages)


def test_waiting_files_come_back_and_a_prepared_network_is_named(tmp_path):
    app = visit("data").click(TAB)
    give(app, "Railway lines", tmp_path / "lines.csv", [straight()])
    app.choose("Switches nearby", "few").fill("Chlorine (t/year)", "7,5")
    app.click("Prepare the network")
    app = visit("data")
    assert "except for the prepared network that was not yet in use" in app.text()
    network = app.click("Prepare the network").download_table("Prepared network")
    assert set(zip(network["switch_class"], network["chlorine_t"], strict=True)) == {("few", 7.5)}


def test_a_file_without_room_is_named_and_does_not_cost_the_study(tmp_path, monkeypatch):
    limits = draft_folder.DraftLimits(browser_bytes=300_000)
    monkeypatch.setattr(draft_folder, "DraftLimits", lambda: limits)
    app = visit("data").click("2014").click(TAB)
    give(app, "Railway lines", tmp_path / "long.csv", [straight(name="x" * 1000)] * 400)
    assert "The draft has no room for the file long.csv" in app.run().text()
    app = visit("data")
    assert "except for the file long.csv" in app.text() and app.study.settings.edition == 2014
