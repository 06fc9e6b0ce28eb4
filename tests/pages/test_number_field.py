"""What is typed is what is used."""

import pytest

from railrisk.core.errors import InputError
from railrisk.core.languages import LANGUAGES, language_of, speaking
from railrisk.dashboard.number_reading import AmbiguousNumberError, Limits, number_text, read_number
from tests.pages.visitor import visit
from tests.support import ROOT

TONNES, KM = Limits(unit="t"), Limits(0, 50, "km")


@pytest.mark.parametrize(
    ("text", "limits", "number"),
    [
        ("7,5", TONNES, 7.5),
        ("645’000", TONNES, 645_000),
        ("645 000,5", TONNES, 645_000.5),
        ("1.645.000", TONNES, 1_645_000),
        ("0,125", TONNES, 0.125),
        ("8,36e-5", TONNES, 0.0000836),
        ("20.500", KM, 20.5),
        ("−2,5", Limits(-10, 10, "m"), -2.5),
        ("7 %", Limits(0, 1), 0.07),
        ("7 %", Limits(0, 100, "%"), 7),
    ],
)
def test_a_number_is_read_as_in_a_file(text, limits, number):
    assert read_number(text, limits) == number


@pytest.mark.parametrize("text", ["645.000", "645,000"])
def test_a_sign_that_may_mark_thousands_is_never_guessed(text):
    with pytest.raises(AmbiguousNumberError) as doubt:
        read_number(text, TONNES)
    assert doubt.value.readings == (645, 645_000)


@pytest.mark.parametrize("text", ["205", "-1", "7,5,1", "12 km", "5 %", "nan", "inf", "1e999"])
def test_what_is_no_number_within_the_limits_is_refused(text):
    with pytest.raises(InputError):
        read_number(text, KM)


@pytest.mark.parametrize("code", LANGUAGES)
def test_a_shown_number_reads_back_the_same(code):
    with speaking(language_of(code)):
        for limits in (TONNES, KM):
            for number in (0, 1.234, 20.125, 0.125, 8.36e-5, 49.5):
                assert read_number(number_text(number, limits), limits) == number


def test_no_page_has_another_number_field():
    sources = [*(ROOT / "engine").rglob("*.py"), *(ROOT / "pages").glob("*.py")]
    assert [file.name for file in sources if "number_input(" in file.read_text("utf-8")] == []


def test_a_refused_number_stays_in_its_field_and_the_page_says_what_applies():
    app = visit("road_rail").fill("Distance (m)", "7,5")
    assert "Read as 7.5" in app.sidebar_text()
    entered = app.study
    app.fill("Distance (m)", "1.250")
    assert app.study is entered and app.widget("Distance (m)").value == "1.250"
    assert "Which do you mean? Until then, 7.5 applies." in app.sidebar_text()
    assert 1.25 in app.click("1.25").study.sites.frame["distance_m"].tolist()
    assert app.click("Undo: edit sites").widget("Distance (m)").value == "7.5"
