from tests.pages.visitor import visit

UPLOAD = "Upload your own network"


def test_an_unreadable_file_changes_nothing_and_every_table_can_be_shown(tmp_path):
    (tmp_path / "net.csv").write_text("<OGRVRTDataSource/>")
    app = visit("data").upload(UPLOAD, tmp_path / "net.csv")
    assert "is not read" in app.text()
    assert "In use on all pages: example network" in app.text()
    app.click("Column by column")
    for label, name in (("Spill paths", "paths"), ("Wells", "wells"), ("Road-rail sites", "sites")):
        assert f"In use on all pages: example {name}" in app.click(label).text()
    assert "Prepare the network" in app.click("Prepare from GIS files").text()
