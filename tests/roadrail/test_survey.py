"""Own values: in the table, on the survey sheet, in a study, and in a new search."""

import io
import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from railrisk import InputError, assess_road_rail, prepare_network
from railrisk.analysis.overview import overview_of
from railrisk.api.find_sites import load_survey, with_survey
from railrisk.files import Upload, export_bytes, load_table, read_layer
from railrisk.files.workbook_extras import workbook_extras
from railrisk.prepare.sites.survey import survey_sheet
from railrisk.report.document import report_html
from railrisk.study.opening import open_study
from railrisk.study.storage import study_bytes
from railrisk.tables.schemas.sites import SITES
from tests.roadrail.drawn import TRACK, found, line, network, road, search
from tests.roadrail.sites import X, Y, table
from tests.support import CASES, codes, missing, run_cli

PATH = road((100, 5), (600, 5), highway="path", name="=1+1")
ROAD = road((100, -12), (600, -12))
FAR = road((900, 40), (1200, 40), highway="path")


def fill_in(workbook, name, **values):
    book = openpyxl.load_workbook(workbook)
    header, *rows = book.active.iter_rows()
    columns = [cell.value for cell in header]
    (row,) = (row for row in rows if row[columns.index("name")].value == name)
    for column, value in values.items():
        row[columns.index(column)].value = value
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize("form", ["csv", "xlsx", "gpkg", "geojson", "parquet"])
def test_estimates_do_not_come_back_as_facts(form):
    first = search([PATH, ROAD, FAR], network=network(speed_kmh=80)).sites
    assert first["verdict"].tolist() == ["survey_needed", "survey_needed", "passes"]
    again = assess_road_rail(Upload(f"sites.{form}", export_bytes(first, form))).sites
    same = ["id", "rank", "verdict", "unknowns", "r_g_worst", "distance_least_m", "own_inputs"]
    pd.testing.assert_frame_equal(again[same], first[same])
    assert sorted(again.columns) == sorted(first.columns)


def test_estimates_without_the_column_that_marks_them_are_refused():
    sites = found([PATH], network=network(speed_kmh=80))
    with pytest.raises(InputError, match="from_map"):
        assess_road_rail(sites.drop(columns="from_map"))


@pytest.mark.parametrize("form", ["gpkg", "geojson"])
def test_gis_files_have_the_sections_as_lines(form):
    sites = search([PATH, ROAD], sites=table({"x": X, "y": Y})).sites
    shapes = read_layer(Upload(f"sites.{form}", export_bytes(sites, form))).geometries
    assert sorted(shape.length for shape in shapes) == pytest.approx([0, 500, 500], abs=0.01)


def test_the_survey_sheet_has_lists_and_is_a_table_of_sites():
    sites = search([PATH, ROAD, FAR]).sites
    sheet = io.BytesIO(survey_sheet(sites))
    page = openpyxl.load_workbook(sheet).active
    assert page.max_row == 4
    assert '"none,N2,H1,H2,H4b,wall"' in [v.formula1 for v in page.data_validations.dataValidation]
    assert "f" not in {cell.data_type for row in page.iter_rows() for cell in row}
    untouched = assess_road_rail(Upload("survey.xlsx", sheet.getvalue()))
    assert untouched.sites["verdict"].tolist() == sites["verdict"].tolist()
    assert "columns_not_used" not in [message.code for message in untouched.messages]
    # The measured distance equals the estimate, 5 − 1 − 2.5, and counts all the same.
    for speed, verdict in ((140, "passes"), (160, "measures_required")):
        filled = fill_in(sheet, "=1+1", distance_m=1.5, barrier="none", rail_speed_kmh=speed)
        again = assess_road_rail(Upload("survey.xlsx", filled)).sites.set_index("name")
        assert again.loc["=1+1", "verdict"] == verdict


def test_own_values_win_and_survive_a_new_search():
    earlier = found([PATH, ROAD])
    earlier.loc[1, ["distance_m", "barrier", "id"]] = [3.0, "none", "Mine"]
    earlier = pd.concat([earlier, table({})])
    slower = PATH | {"width": "3"}
    sites = search([FAR, ROAD, slower], sites=earlier).sites.set_index("id")
    assert len(sites) == 4
    assert sites.loc["Mine", ["distance_m", "road_width_m", "verdict"]].tolist() == [3, 3, "passes"]
    assert sites["own_inputs"].dropna().to_dict() == {"Mine": "distance_m|barrier"}
    assert sites.loc["S1", "verdict"] == "passes"


def test_own_values_do_not_spread_to_road_that_was_not_surveyed():
    earlier = found([PATH]).assign(distance_m=3.0)
    result = search([road((100, 5), (1500, 5), highway="path")], sites=earlier)
    assert result.sites[["length_m", "verdict"]].to_numpy().tolist() == [
        [1400, "survey_needed"],
        [500, "passes"],
    ]
    assert "sites_not_found_again" in [message.code for message in result.messages]


def read_back(first, second, **values):
    """The sheet of the first search, filled in for the path, read into the second search."""
    sheet = fill_in(io.BytesIO(survey_sheet(search(first).sites)), "=1+1", **values)
    sites = load_table(search(second).sites, SITES)
    return assess_road_rail(with_survey(sites, load_table(Upload("survey.xlsx", sheet), SITES)))


def test_a_sheet_from_before_a_new_search_finds_its_sites_by_their_place():
    shifted = [road((104, 5), (600, 5), highway="path"), road((100, -12), (590, -12))]
    sites = read_back([PATH, ROAD, FAR], shifted, distance_m=3).sites.sort_values("y")
    assert sites[["length_m", "verdict"]].to_numpy().tolist() == [
        [490, "survey_needed"],
        [496, "passes"],
        [300, "passes"],
    ]


def test_a_sheet_does_not_settle_a_longer_site_of_the_same_id():
    result = read_back([PATH], [road((0, 5), (700, 5), highway="path")], distance_m=3)
    assert result.sites[["length_m", "verdict"]].to_numpy().tolist() == [
        [700, "survey_needed"],
        [500, "passes"],
    ]
    assert "sites_not_found_again" in [message.code for message in result.messages]


def test_the_command_reads_its_table_and_its_sheet_before_it_writes_them(tmp_path):
    pd.DataFrame(TRACK).to_csv(tmp_path / "lines.csv", index=False)
    pd.DataFrame([PATH, ROAD]).to_csv(tmp_path / "roads.csv", index=False)
    out, sheet = tmp_path / "sites.csv", tmp_path / "survey.xlsx"
    files = ["--lines", tmp_path / "lines.csv", "--roads", tmp_path / "roads.csv"]
    command = ["find-sites", *files, "--out", out, "--survey", sheet]
    assert "2 of 2 sites need a survey" in run_cli(*command).stdout
    sheet.write_bytes(fill_in(sheet, "=1+1", distance_m=2.4, note_survey="A fence"))
    pd.read_csv(out).assign(road_speed_kmh=[50, None]).to_csv(out, index=False)
    assert "1 of 2 sites needs a survey" in run_cli(*command).stdout
    sites = pd.read_csv(out)
    assert sites["own_inputs"].tolist() == ["road_speed_kmh", "distance_m"]
    assert sites.loc[1, "note_survey"] == "A fence"
    sites.assign(distance_m=[sites.loc[0, "distance_m"], 0.5]).to_csv(out, index=False)
    assert "The survey replaces earlier values" in run_cli(*command).stderr
    assert run_cli("road-rail", sheet, "--out", tmp_path / "results").status == 0
    pd.DataFrame([road((0, 900), (500, 900))]).to_csv(tmp_path / "roads.csv", index=False)
    for _ in range(2):
        run = run_cli("find-sites", *files, "--out", tmp_path / "none.csv")
        assert "There are no sites" in run.stdout


def test_a_study_keeps_found_sites_and_their_rating_follows_its_network(tmp_path):
    sites = load_table(search([PATH, ROAD, FAR], network=network()).sites, SITES)
    crowded = network(propane_t=1e7, residents_250=9400, switch_class="many")
    (tmp_path / "a.railrisk").write_bytes(study_bytes(replace(open_study(crowded), sites=sites)))
    rated = overview_of(open_study(tmp_path / "a.railrisk")).sites
    assert rated["verdict"].tolist() == ["survey_needed", "survey_needed", "passes"]
    assert set(rated["dangerous_goods"]) == {"unacceptable"}
    assert set(rated["geometry"]) == {part["geometry"] for part in (PATH, ROAD, FAR)}
    run_cli("report", tmp_path / "a.railrisk", "--out", tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "2 of 3 sites need a survey" in report
    assert "The unknown that matters most" in report


def find_in(folder, *options):
    files = ["--lines", folder / "lines.geojson", "--roads", folder / "roads.geojson"]
    return run_cli("find-sites", *files, "--out", folder / "sites.csv", *options)


def test_a_workbook_with_another_sheet_or_a_comment_is_left_as_it_is(tmp_path):
    shutil.copytree(CASES / "survey-other-sheets-erased", tmp_path, dirs_exist_ok=True)
    path = tmp_path / "survey.xlsx"
    before, run = path.read_bytes(), find_in(tmp_path, "--survey", path)
    assert path.read_bytes() == before
    assert "Warning: survey.xlsx: Sheet 'sites' is read, and not 'sites (2)'" in run.stderr
    book = openpyxl.load_workbook(tmp_path / "survey-new.xlsx")
    book.active["B2"].comment = openpyxl.comments.Comment("Ask the farmer", "")
    book.save(path)
    before, run = path.read_bytes(), find_in(tmp_path, "--survey", path)
    assert path.read_bytes() == before and "also holds comments" in run.stderr


def without_references(workbook):
    book = openpyxl.load_workbook(io.BytesIO(workbook))
    kept = {column.name for column in SITES.columns} | {"note_survey"}
    for cell in reversed(book.active[1]):
        if cell.value not in kept:
            book.active.delete_cols(cell.column)
    book.save(content := io.BytesIO())
    return Upload("survey.xlsx", content.getvalue())


def test_a_sheet_without_its_reference_columns_goes_by_id_or_is_refused_once():
    first = search([PATH, ROAD]).sites
    values = {"distance_m": 1.5, "barrier": "none", "rail_speed_kmh": 160}
    sheet = without_references(fill_in(io.BytesIO(survey_sheet(first)), "=1+1", **values))
    sites = load_table(first, SITES)
    result = assess_road_rail(with_survey(sites, load_survey(sheet, sites)))
    assert sorted(result.sites["verdict"].tolist()) == ["measures_required", "survey_needed"]
    assert "survey_by_id_alone" in codes(result, "warning")
    with pytest.raises(InputError, match="reference columns have been deleted") as refusal:
        assess_road_rail(sheet)
    assert len(refusal.value.problems) == 1


def test_estimates_in_a_table_without_its_reference_columns_stay_estimates():
    first = search([PATH], network=network(speed_kmh=80)).sites
    table = first[[column.name for column in SITES.columns if column.name in first]]
    sites, upload = load_table(first, SITES), Upload("sites.csv", export_bytes(table, "csv"))
    result = assess_road_rail(with_survey(sites, load_survey(upload, sites)))
    assert result.sites["verdict"].tolist() == ["survey_needed"]


def test_a_value_far_from_the_map_is_a_warning_and_a_cell():
    result = read_back([PATH], [PATH], distance_m=450)
    assert "your value is 450, but the map allows only" in result.sites["cautions"][0]
    assert "own_value_against_map" in codes(result, "warning")
    assert "own_value_against_map" not in codes(read_back([PATH], [PATH], distance_m=2.4))


def test_the_surveyors_note_stands_in_the_report_as_text():
    sites = found([PATH]).assign(distance_m=450, note_survey="A <b>fence</b>")
    report = report_html(replace(open_study(network()), sites=load_table(sites, SITES)))
    assert "note: A &lt;b&gt;fence&lt;/b&gt;" in report and "your value is 450" in report


def test_the_sheet_survives_libreoffice(tmp_path):
    if not shutil.which("soffice"):
        missing("LibreOffice")
    first = search([PATH, ROAD]).sites
    values = {"distance_m": "=3/2", "barrier": "none", "rail_speed_kmh": 160, "note_survey": "Zäun"}
    (tmp_path / "a.xlsx").write_bytes(fill_in(io.BytesIO(survey_sheet(first)), "=1+1", **values))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved"]
    subprocess.run([*convert, "a.xlsx"], cwd=tmp_path, check=True, capture_output=True)
    sites, saved = load_table(first, SITES), tmp_path / "saved" / "a.xlsx"
    result = assess_road_rail(with_survey(sites, load_survey(saved, sites)))
    path = result.sites.set_index("name").loc["=1+1"]
    # Table 4 asks for 2 m above 140 km/h.
    assert path[["distance_m", "verdict"]].tolist() == [1.5, "measures_required"]
    assert (result.note(path["id"]), codes(result, "warning")) == ("Zäun", set())
    assert workbook_extras(saved, SITES.name) == []


def test_a_road_stored_for_each_direction_is_one_site(tmp_path):
    shutil.copytree(CASES / "roads-drawn-twice", tmp_path, dirs_exist_ok=True)
    assert find_in(tmp_path).status == 0
    assert pd.read_csv(tmp_path / "sites.csv")["length_m"].tolist() == [450]
    there = road((100, 9), (300, 9), (600, 9), maxspeed="50")
    back = road((600, 9), (300, 9), maxspeed="80")
    sites = found([there, back]).sort_values("x")
    assert sites[["length_m", "road_speed_kmh"]].to_numpy().tolist() == [[200, 50], [300, 80]]


def test_columns_that_are_used_are_not_called_unused(tmp_path):
    shutil.copytree(CASES / "used-columns-called-unused", tmp_path, dirs_exist_ok=True)
    assert "not used" not in find_in(tmp_path, "--verbose").stderr
    assert pd.read_csv(tmp_path / "sites.csv")["rail_speed_kmh"].tolist() == [140]
    line = {"OBJEKTART": "Normalspur", "KUNSTBAUTE": "Keine", "UUID": "a"}
    lines = pd.DataFrame(TRACK)[["geometry"]].assign(**line)
    (told,) = (m for m in prepare_network(lines).messages if m.code == "columns_not_used")
    assert told.text.endswith("not used: UUID.")


@pytest.mark.parametrize("side", [1, -1])
def test_a_survey_does_not_fall_to_the_line_on_the_other_side_of_the_road(side):
    between, far, near = road((100, 0), (600, 0)), 40 * side, -8 * side
    lines = [line((0, north), (1000, north)) for north in (far, near)]
    sheet = search([between], lines[:1]).sites.assign(name="visited")
    filled = fill_in(io.BytesIO(survey_sheet(sheet)), "visited", terrain="high_bund")
    sites = load_table(search([between], lines).sites, SITES)
    after = with_survey(sites, load_survey(Upload("survey.xlsx", filled), sites)).frame
    assert after["axis_distance_m"][after["terrain"] == "high_bund"].tolist() == [40]
