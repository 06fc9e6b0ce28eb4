"""If one fails: `python -m scripts.catalogues`, then translate as docs/languages.md says."""

import re
from functools import cache

import pytest

from railrisk.core.example_names import shown_name
from railrisk.core.languages import fits, forms_of, language_of, speaking
from railrisk.core.resources import load_toml
from railrisk.core.text import day, plural
from railrisk.study.example import example_frame
from scripts import catalogues
from scripts.catalogues import CODES
from tests.pseudo_locale import extracted

each_language = pytest.mark.parametrize("code", CODES)


@cache
def entries(code):
    return {(entry.context, entry.id): entry for entry in catalogues.stored(code) if entry.id}


@each_language
def test_no_text_is_missing_or_stale(code):
    wanted = {(entry.context, entry.id) for entry in extracted() if entry.id}
    assert wanted - entries(code).keys() == set(), "missing"
    assert entries(code).keys() - wanted == set(), "stale"


@each_language
def test_each_text_is_translated_with_the_placeholders_of_the_english(code):
    unfit = [
        entry.id
        for entry in entries(code).values()
        if entry.fuzzy or not fits(forms_of(entry.string), forms_of(entry.id))
    ]
    assert unfit == []


def test_swiss_german_has_no_sharp_s():
    assert [e.id for e in entries("de").values() if "ß" in "".join(forms_of(e.string))] == []


def test_no_catalogue_holds_the_sentences_of_another():
    sentences = [key for key, entry in entries("de").items() if len(forms_of(entry.id)[0]) > 100]
    assert sentences
    for key in sentences:
        assert len({entries(code)[key].string for code in CODES}) == len(CODES), key


@pytest.mark.parametrize(
    ("code", "expected"),
    [("en", "12,345.6"), ("de", "12'345.6"), ("it", "12'345.6"), ("fr", "12\u202f345,6")],
)
def test_numbers_follow_the_swiss_locales(code, expected):
    assert language_of(code).spell("12,345.6").replace("’", "'") == expected


def test_french_has_a_decimal_comma_and_the_singular_for_none():
    with speaking(language_of("fr")):
        assert str(plural("{count} x", "{count} xs", 0)) == "0 x"
    assert language_of("fr").spell("0.25") == "0,25"


@pytest.mark.parametrize(("code", "expected"), [("en", "2026-12-25"), ("fr", "25.12.2026")])
def test_dates_follow_the_language(code, expected):
    with speaking(language_of(code)):
        assert str(day("2026-12-25")) == expected


@pytest.mark.parametrize("table", ["sites", "wells"])
def test_the_names_of_the_example_are_translated(table):
    with speaking(language_of("de")):
        assert [name for name in example_frame(table)["name"] if shown_name(name) == name] == []


def texts(code):
    """Each text in a language, without its placeholders, with the files that it stands in."""
    for entry in entries("de" if code == "en" else code).values():
        for form in forms_of(entry.id if code == "en" else entry.string):
            yield re.sub(r"\{[^}]*\}|%\(\w+\)s", "", form), [file for file, _ in entry.locations]


@pytest.mark.parametrize("code", ["en", *CODES])
def test_no_text_has_a_word_that_the_glossary_avoids(code):
    avoided = [term.get("avoid", {}).get(code, []) for term in load_toml("glossary.toml").values()]
    words = [re.escape(word) for of_term in avoided for word in of_term]
    assert words
    pattern = re.compile(rf"\b({'|'.join(words)})(e|en|s|x)?\b", re.IGNORECASE)
    assert [text for text, _ in texts(code) if pattern.search(text)] == []


@pytest.mark.parametrize(
    ("code", "reassuring"),
    [
        ("en", r"risk.{0,30}too low"),
        ("de", r"Risiko.{0,30}zu tief"),
        ("fr", r"risque.{0,30}trop bas"),
    ],
)
def test_no_warning_reads_as_reassurance(code, reassuring):
    assert [text for text, _ in texts(code) if re.search(reassuring, text)] == []


def test_no_text_of_the_dashboard_speaks_of_a_flag_or_of_a_bare_name():
    """A name may stand only where the text says that it is a column or a parameter to type."""
    for_commands = ("/cli/", "/api/download.py", "/download/credited.py", "data/readings/")
    shown = [
        text
        for text, files in texts("en")
        if not all(any(place in file for place in for_commands) for file in files)
    ]
    assert [text for text in shown if re.search(r"--[a-z]", text)] == []
    named = [text for text in shown if re.search(r"[a-z]_[a-z]", text)]
    assert [text for text in named if not re.search("column|Parameter|such as", text)] == []
