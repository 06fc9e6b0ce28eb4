from tests.files.drawn import HOUSE, PLOT, dxf, polyline
from tests.pages.test_project import project_tab
from tests.workshop.studies import study_of
from tests.workshop.test_outline import ORIGIN
from tests.workshop.test_project import NETWORK


def test_a_drawing_with_several_layers_asks_which_is_meant(tmp_path):
    layers = {"Parzelle": PLOT, "Haus": HOUSE, "Wirr": [(0, 0), (90, 90), (90, 0), (0, 90)]}
    file = tmp_path / "plan.dxf"
    file.write_bytes(dxf(*(polyline(name, ORIGIN + xy) for name, xy in layers.items())))
    app = project_tab(study_of(NETWORK)).click("From GIS").upload("Outline of the project", file)
    question = "The file has several layers. Which one holds the outline?"
    assert "crosses itself" in app.choose(question, "Wirr").text()
    assert not app.study.measures
    for layer, area in (("Parzelle", 100 * 80), ("Haus", 30 * 20)):
        (project,) = app.choose(question, layer).study.measures
        assert project.place.area == area
