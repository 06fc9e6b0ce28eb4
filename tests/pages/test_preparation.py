import pandas as pd

from tests.pages.visitor import visit
from tests.prepare.drawing import point, straight

TAB = "Prepare from GIS files"


def give(app, label, path, rows):
    pd.DataFrame(rows).to_csv(path, index=False)
    app.upload(label, path)


def test_uploaded_files_become_the_network_of_all_pages(tmp_path):
    app = visit("data").click(TAB)
    give(app, "Railway lines", tmp_path / "lines.csv", [straight(name="![x](x.png)")])
    give(app, "Residents", tmp_path / "people.csv", [point(50, 10, residents=900)])
    goods = [{"un_number": 1203, "tonnes": 400_000}, {"un_number": 9999, "tonnes": 77}]
    give(app, "Dangerous goods", tmp_path / "goods.csv", goods)
    app.click("Prepare the network")
    assert "2.0 km in 20 sub-elements and 2 segments" in app.text()
    assert "still needs the switch class" in app.text()
    assert "1 UN number without a lead substance" in app.text()
    assert app.widget("Use this network on all pages").disabled

    app.choose("Switches nearby", "few")
    assert "made from other files or values" in app.text()
    app.click("Prepare the network")
    network = app.download_table("Prepared network")
    assert network["residents_50"][0] == 900 and network["residents_50"][1:].isna().all()
    assert set(network["petrol_t"]) == {400_000}

    app.click("Use this network on all pages")
    assert "All pages now use this network" in app.text() and "unsaved" in app.sidebar_text()
    assert "Illustrative" not in app.go_to("Personnel risk").text()
    assert "2.0 km" in app.text()
    assert "If a row cannot be placed" in app.go_to("Data").click("Check and fix a table").text()
    assert "lines.csv" in app.go_to("Data").click(TAB).text()


def test_a_faulty_file_is_named_and_the_others_are_kept(tmp_path):
    app = visit("data").click(TAB)
    give(app, "Railway lines", tmp_path / "lines.csv", [straight()])
    give(app, "Residents", tmp_path / "people.csv", [point(50, residents=-4)])
    app.click("Prepare the network")
    assert "people.csv, row 2, column residents" in app.text()
    app.click("Remove", nth=-1).click("Prepare the network")
    assert "cannot be prepared" not in app.text()
    assert "20 sub-elements" in app.text()
