import inspect
import re

import pytest

import railrisk
from railrisk.parameters.declarations import catalogue
from railrisk.parameters.readings import topics
from railrisk.tables.schemas.network import NETWORK
from scripts.manual import PAGES, cited_reports, filled, main
from tests.support import ROOT, run_cli

LARGEST_PICTURE = 150_000
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda path: str(path.relative_to(ROOT)))


def block(request):
    return f"<!-- generated: {request} -->\n<!-- end generated -->"


def prose(path):
    return re.sub(r"(?s)```.*?```", "", path.read_text(encoding="utf-8"))


def links(path):
    """Those to files of the project, pictures included."""
    return re.findall(r"\]\((?![a-z]+:)([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(path)))


def anchors(path):
    headings = re.findall(r"(?m)^#+ (.*)", prose(path))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@every_page
def test_generated_blocks_are_current(page):
    text = page.read_text(encoding="utf-8")
    is_current = filled(text) == text
    assert is_current, "Run python -m scripts.manual"


@every_page
def test_relative_links_resolve(page):
    broken = []
    for link in links(page):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_each_page_and_picture_is_linked_from_another_page():
    linked = {
        (page.parent / link.partition("#")[0]).resolve() for page in PAGES for link in links(page)
    }
    files = [path for path in (ROOT / "docs").rglob("*") if path.is_file()]
    assert [path for path in files if path.resolve() not in linked] == []
    assert [p for p in files if p.suffix != ".md" and p.stat().st_size > LARGEST_PICTURE] == []


@pytest.mark.parametrize("name", railrisk.__all__)
def test_the_page_on_python_has_each_public_name_with_its_arguments(name):
    text = prose(ROOT / "docs" / "python.md")
    assert re.search(rf"`(railrisk\.)?{name}\b", text)
    # The files of a preparation have their own table, as options of the command.
    if inspect.isfunction(function := getattr(railrisk, name)) and name != "prepare_network":
        (row,) = re.findall(rf"(?m)^\| \[`{name}\(.*", text)
        arguments = set(inspect.signature(function).parameters)
        assert arguments - set(re.findall(r"\w+", row)) <= {"edition", "parameters", "release"}


@every_page
def test_a_page_that_cites_a_report_by_its_letter_spells_it_out(page):
    text = " ".join(prose(page).split())
    assert [
        one for one in cited_reports(text) if not re.search(rf"\b{one}(\*\*)? is the", text)
    ] == []


def test_the_key_to_the_sources_names_those_of_the_prose_and_of_other_blocks():
    text = filled(f"At 9 °C 5 m up (E\n4.3).\n{block('sources')}\n{block('readings calibration')}")
    assert re.findall(r"\*\*(\w)\*\* is the", text) == ["P", "E", "U"]


@pytest.mark.parametrize("topic", topics())
def test_the_manual_has_the_readings_of_every_topic(topic):
    assert any(f"<!-- generated: readings {topic} -->" in prose(page) for page in PAGES)


def test_only_blocks_change_and_a_second_run_changes_nothing(tmp_path, capsys):
    page = tmp_path / "page.md"
    stale = block("readings goods").replace("\n", "\nstale\n")
    page.write_text(f"Before\n{stale}\nBetween\n{block('glossary')}\nAfter\n", encoding="utf-8")
    main([str(page)])
    text = page.read_text(encoding="utf-8")
    assert re.fullmatch(r"(?s)Before\n.*- \*\*Diesel.*\nBetween\n.*Leitstoff.*\nAfter\n", text)
    assert "stale" not in text
    main([str(page)])
    assert capsys.readouterr().out.count("Updated") == 1


@pytest.mark.parametrize(
    "page",
    [
        block("nonsense"),
        block("readings nonsense"),
        block("columns nonsense"),
        f"<!-- generated: glossary -->\nProse that must not be lost.\n{block('commands')}",
    ],
)
def test_a_faulty_block_is_refused(page):
    with pytest.raises(ValueError, match=r"nonsense|no end"):
        filled(page)


def test_a_table_of_parameters_keeps_its_printed_shape():
    text = filled(block("parameters"))
    assert "| `release_rate.` | 2023 | 3.2e-10 | 1.6e-10 | 1.6e-11 |" in text
    assert "| `speed_factor.liquid.` | 2014, 2018 | 0.23 | 0.38 |" in text
    assert all(f"`{parameter.family}" in text for parameter in catalogue().values())


def test_tables_that_no_block_names_are_still_documented():
    alone = filled(block("columns others"))
    assert all(f"`{column.name}`" in alone for column in NETWORK.columns)
    assert filled(block("columns ACCIDENTS") + block("columns others")).count("`collisions`") == 1


def test_commands_have_the_options_of_their_help():
    text = filled(block("commands"))
    options = set(re.findall(r"(?m)^  (--[\w-]+)", run_cli("personnel", "--help").stdout))
    section = text.split("## personnel\n")[1].split("\n## ")[0]
    common = {"--translated-headers", "--help", "--verbose", "--language"}
    assert set(re.findall(r"(?:\||,|:) `(--[\w-]+)", section)) == options - common


def test_the_help_leads_with_the_everyday_commands_in_whole_sentences():
    listing = run_cli("--help").stdout.split("Commands:")[1]
    assert re.findall(r"(?m)^  (\S+)", listing)[:4] == [
        "dashboard",
        "example",
        "download",
        "prepare",
    ]
    assert "..." not in listing
