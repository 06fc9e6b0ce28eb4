from dataclasses import replace

import pytest

from railrisk.files import Upload
from railrisk.study.cells import cell_table
from railrisk.study.storage import read_study, study_bytes
from tests.pages.visitor import visit
from tests.workshop.studies import line, study_of
from tests.workshop.test_cells import CELLS
from tests.workshop.test_outline import BOW_TIE, box, geojson
from tests.workshop.test_project import NETWORK, PROJECT, SITE, people_rows


def project_tab(study):
    return visit("measures", study).click("Building project")


def upload(app, folder, shape, name):
    (file := folder / name).write_bytes(geojson(shape).content)
    return app.upload("Outline of the project", file)


def test_an_uploaded_outline_is_rated_and_gets_a_variant(tmp_path):
    app = project_tab(replace(study_of(NETWORK), cells=cell_table(CELLS))).click("From GIS")
    assert "crosses itself" in upload(app, tmp_path, BOW_TIE, "bad.geojson").text()
    assert not app.study.measures

    upload(app, tmp_path, SITE, "site.geojson").fill("Residents", 900)
    assert "The project worsens the rating" in app.text()
    after = app.download_table("Before and after").set_index("segment")["ratio_after"]
    assert after.sort_index().tolist() == pytest.approx(
        people_rows(PROJECT)["ratio_after"].tolist(), rel=1e-3
    )
    assert "of these deaths are in the cells" in app.click("Shade by deaths").text()

    app.click("Add a variant").fill("Name", "School")
    assert "Give residents, jobs or visitors" in app.fill("Residents", 0).text()
    app.fill("Visitors by day", 80)
    assert [(m.name, m.enabled, m.action()) for m in app.study.measures] == [
        ("Project", False, "900 residents"),
        ("School", True, "80 visitors by day"),
    ]
    assert "Variants side by side" in app.download("Report to print").decode()
    assert app.click("Project").widget("Residents").value == "900"
    assert "900 residents" not in app.click("Remove").click("Measures").text()


@pytest.mark.parametrize(
    ("network", "fields", "told"),
    [
        (NETWORK, {"area": box(0, 90_000, 50, 90_050).wkt}, "no line of this network lies within"),
        (line(track_type="tunnel"), {}, "only tunnels and yards lie in its reach"),
        (line(petrol_t=float("nan"), propane_t=None, chlorine_t=None), {}, "cannot be judged"),
        (line(x=None, y=None), {"enabled": False}, "needs a network with coordinates"),
        (line(residents_50=None, residents_250=None), {}, "No column gives people"),
    ],
)
def test_a_project_that_cannot_be_rated_says_why(network, fields, told):
    text = project_tab(study_of(network, PROJECT | fields)).text()
    assert told in text
    assert "Never, whatever the number of people" not in text


def test_entries_that_arrive_before_a_redraw_all_change_the_one_project():
    app = project_tab(study_of(NETWORK, PROJECT))
    app.widget("Name").set_value("School")
    app.widget("Jobs").set_value("40")
    app.widget("Residents").set_value("120")
    assert [(m.name, m.residents, m.jobs) for m in app.run().study.measures] == [
        ("School", 120, 40)
    ]

    app.widget("Jobs").set_value("60")
    assert [m.jobs for m in app.click("Add a variant").study.measures] == [60, 60]
    app.widget("Jobs").set_value("80")
    assert [(m.name, m.jobs) for m in app.click("Remove").study.measures] == [("School", 60)]


def test_renamed_variants_stay_apart_from_those_of_the_next_project(tmp_path):
    app = project_tab(study_of(NETWORK)).click("From GIS")
    upload(app, tmp_path, SITE, "site.geojson").click("Add a variant").fill("Name", "Tower")
    app.click("Project").fill("Name", "Park").click("New project")
    upload(app, tmp_path, SITE, "other.geojson").click("Add a variant")
    park, tower, first, second = app.study.measures
    assert [m.name for m in app.study.measures] == ["Park", "Tower", "Project", "Project (2)"]
    assert [m.enabled for m in app.study.measures] == [False, True, False, True]
    assert park.is_variant_of(tower) and first.is_variant_of(second)
    assert not park.is_variant_of(first)
    assert read_study(Upload("s", study_bytes(app.study))).measures == app.study.measures
    assert [m.enabled for m in app.click("Remove").study.measures] == [False, True, True]


def test_measures_of_one_name_get_their_own_ids_on_opening():
    saved = study_bytes(study_of(NETWORK, PROJECT, PROJECT | {"residents": 5}))
    app = visit("measures", read_study(Upload("s", saved)))
    assert [m.residents for m in app.click("Remove").study.measures] == [5]


def test_the_authors_notes_are_kept_in_the_study_and_printed():
    app = project_tab(study_of(NETWORK, PROJECT)).choose("Use", "Care home").unfold()
    assert "sensitive use" in app.text() and "80 % of the plot" in app.text()
    app.widget("Reference value").set_value("400")
    app.widget("Dangerous goods (+ %)").set_value("7,5")
    app.widget("Client").set_value("Town")
    app.widget("Another site, further from the line").set_value(True)
    app.run().fill("The author's conclusion", "Move it.").fill("Consultation zone (m)", 50)
    notes = read_study(Upload("s", study_bytes(app.study))).measures[0].notes
    assert (notes.reference_people, notes.future.tonnes_percent) == (400, 7.5)
    assert [own.kind for own in notes.precautions] == ["other_site"]
    printed = app.download("Report to print").decode()
    assert all(said in printed for said in ("Town", "Move it.", "30 % of the plot", "+7.5 %"))
