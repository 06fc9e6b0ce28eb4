"""The request to the railway and the canton, and the rate from which a well matters."""

import io
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from railrisk import InputError
from railrisk.analysis.answers import with_answers
from railrisk.analysis.questions import questions
from railrisk.analysis.request import request_bytes, request_sheets
from railrisk.analysis.well_limits import well_limit
from railrisk.core.languages import language_of, speaking
from railrisk.files import Upload
from railrisk.files.well_files import load_wells
from railrisk.study.entering import with_tonnes
from railrisk.study.opening import open_study
from railrisk.study.results.screening import indicator_result
from railrisk.study.storage import study_bytes
from railrisk.tables.marks import marked
from tests.support import run_cli

E, N = 2_600_000, 1_200_000
RINGS = (50, 250, 500, 2500)


def study_with(rates=(None,), **cells):
    """Three segments of 200 m. All is given, but for `cells` and the rates of wells beside C."""
    groups = ("residents", "jobs", "extra_day", "extra_night")
    network = pd.DataFrame(
        {"id": list("abcdef"), "segment": list("AABBCC"), "line": "650", "name": "=Olten"}
        | {"km": [0.05, 0.15, 0.25, 0.35, 2.05, 2.15], "y": N, "length_m": 100}
        | {"x": [E + x for x in (50, 150, 250, 350, 2050, 2150)], "track_type": "open"}
        | {"switch_class": "none", "speed_kmh": 80, "hfo_factor": 1, "single_track": False}
        | {"access": "poor", "passenger_trains_per_day": 0, "passengers_per_train": 120}
        | {f"{group}_{ring}": 0 for group in groups for ring in RINGS}
        | {"petrol_t": 1e3, "propane_t": 0, "chlorine_t": 0, "un1017_share": 0}
        | {"mineral_oil_t": 1e6, "epichlorohydrin_t": 0, "perchloroethylene_t": 1e4}
        | {"soil": "gravel", "water_table_m": 2, "drainage": "none", "release_sides": "both"}
        | {"extra_indoor_share": 0.1, **cells}
    )
    wells = pd.DataFrame({"id": [f"w{n}" for n in range(len(rates))], "x": E + 2100, "y": N + 90})
    return replace(open_study(network), wells=load_wells(wells.assign(rate_l_min=rates)))


def rating(study, indicator, segment):
    return indicator_result(study, indicator).row(segment)["rating"]


def answered(study, **answers):
    book = openpyxl.load_workbook(io.BytesIO(request_bytes(study)))
    for row in (row for sheet in book for row in sheet.iter_rows(min_col=1, max_col=7)):
        if row[5].value in answers:
            row[2].value = answers[row[5].value]
    book.save(content := io.BytesIO())
    return Upload("answers.xlsx", content.getvalue())


def test_a_well_matters_above_its_limit_and_not_below():
    limit = well_limit(study_with((None, None)), "C", "w1").value
    assert rating(study_with((0, limit)), "ground", "C") == "acceptable"
    assert rating(study_with((0, limit * 1.11)), "ground", "C") != "acceptable"


def test_only_what_a_rating_depends_on_is_asked():
    """People live beside A and B alone, and nothing is carried that could harm water."""
    dry = study_with(
        residents_50=[300] * 4 + [0] * 2,
        petrol_t=1e6,
        assumed="switch_class",
        mineral_oil_t=0,
        perchloroethylene_t=0,
    )
    assert [(q.input, q.ids) for q in questions(dry)] == [("switch_class", tuple("abcd"))]
    railway, canton = openpyxl.load_workbook(io.BytesIO(request_bytes(dry)))
    assert (railway.title, canton.title) == ("Railway", "Canton")
    place, _, _, taken_as, why = (cell.value for cell in railway[railway.max_row][:5])
    assert (place, taken_as) == ("Line 650, km 0.0–0.4\n=Olten", "none") and "switches" in why
    assert "No rating depends" in canton.cell(canton.max_row, 2).value


@pytest.mark.parametrize("language", ["en", "de"])
def test_the_answers_settle_the_ratings_as_if_they_had_been_given(language):
    doubtful = study_with(residents_50=300, petrol_t=None)
    with speaking(language_of(language)):
        file = answered(doubtful, petrol_t="200'000", rate_l_min="2999,5")
    back = with_answers(doubtful, file)
    given = study_with((2999.5,), residents_50=300, petrol_t=2e5)
    for indicator in ("deaths", "ground"):
        got, expected = (indicator_result(study, indicator).segments for study in (back, given))
        assert got["ratio"].tolist() == pytest.approx(expected["ratio"].tolist())
        assert set(got["depends_on"]) == {""} and got["ratio"].max() > 0
    assert not {q.input for q in questions(back)} & {"petrol_t", "rate_l_min"}


def test_an_empty_cell_stays_unknown():
    study = study_with(petrol_t=None, residents_50=300)
    back = with_answers(study, answered(study, petrol_t=0))
    assert rating(back, "ground", "C") == "not_assessed"


def test_without_tonnes_and_soil_these_are_asked():
    empty = dict.fromkeys(("petrol_t", "propane_t", "chlorine_t", "soil"))
    asked = questions(study_with(**empty))
    assert [(q.input, len(q.ids)) for q in asked] == [(name, 6) for name in empty]


@pytest.mark.parametrize(
    ("answers", "words"),
    [
        ({"rate_l_min": "a lot"}, "answers.xlsx/Canton, row 6, column Answer"),
        ({"rate_l_min": -5}, "answers.xlsx/Canton, row 6, column Answer"),
        ({}, "No question is answered"),
    ],
)
def test_a_faulty_answer_is_named(answers, words):
    with pytest.raises(InputError, match=words):
        with_answers(study_with(), answered(study_with(), **answers))


def test_the_answers_for_another_study_or_another_file_are_refused():
    study = study_with()
    with pytest.raises(InputError, match="does not have the place"):
        with_answers(replace(study, wells=None), answered(study, rate_l_min=100))
    with pytest.raises(InputError, match="no sheet of questions"):
        with_answers(study, Upload("a.csv", b"id;answer\n1;2\n"))


def test_the_command_writes_the_request_and_takes_it_back(tmp_path):
    (saved := tmp_path / "town.railrisk").write_bytes(study_bytes(study_with()))
    run_cli("request", saved, "--out", tmp_path / "request.xlsx")
    book = openpyxl.load_workbook(tmp_path / "request.xlsx")
    book["Canton"]["C6"] = 750
    book.save(filled := tmp_path / "filled.xlsx")
    run_cli("request", saved, "--answers", filled, "--out", tmp_path / "new.railrisk")
    assert open_study(tmp_path / "new.railrisk").wells.frame["rate_l_min"].tolist() == [750]


def test_shared_track_is_asked_for_the_sum_of_its_lines():
    sections = ["650 KLWW-DKO"] * 4 + ["650 KLWW-DKO|653 GEXO-IMW"] * 2
    study = study_with((0,), chlorine_t=None, residents_50=300, ordinance_section=sections)
    asked = {q.ids: q.lines for q in questions(study) if q.input == "chlorine_t"}
    assert asked == {tuple("abcd"): ("650",), tuple("ef"): ("650", "653")}
    railway = next(iter(request_sheets(study).values()))
    assert railway["question"].str.contains("The lines 650 and 653 run side by side").sum() == 1


def test_a_late_answer_does_not_replace_what_the_study_has_got_since():
    file = answered(study_with((0,), chlorine_t=None, residents_50=300), chlorine_t=50)
    with pytest.raises(InputError, match="another value there since the request was made: 20000"):
        with_answers(study_with((0,), chlorine_t=20_000, residents_50=300), file)
    same = with_answers(study_with((0,), chlorine_t=50, residents_50=300), file)
    assert set(same.network.given["chlorine_t"]) == {50}


def test_one_answer_leaves_the_other_tonnes_unknown():
    given = study_with(residents_50=300).network.given
    study = open_study(given.drop(columns=["petrol_t", "propane_t", "chlorine_t"]))
    study = with_answers(study, answered(study, petrol_t=1))
    assert set(indicator_result(study, "deaths").segments["status"]) == {"no_data"}


def test_chlorine_that_completes_a_figure_is_not_taken_for_the_safer_kind():
    study = study_with(
        (0,), chlorine_t=20, un1017_share=1, incomplete="chlorine_t", residents_50=99
    )
    typed = with_tonnes(study.network, ["650"], {"petrol": 0, "propane": 0, "chlorine": 5000})
    for network in (typed, with_answers(study, answered(study, chlorine_t=5000)).network):
        assert network.numbers("un1017_share") == pytest.approx(20 / 5000)
        assert marked(network.given, "assumed", "un1017_share").all()


def test_a_soil_is_not_asked_for_as_the_least_favourable_of_a_mixture():
    canton = list(request_sheets(study_with(soil=None)).values())[1].set_index("input")
    assert "leave the cell empty" in canton["question"]["soil"]
