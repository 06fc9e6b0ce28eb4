"""A reviewer with the printed annex and a pocket calculator."""

import html
import math
import re
from dataclasses import replace

import pytest

from railrisk.core.messages import info
from railrisk.download.credits import Origin, credit_messages
from railrisk.report.document import report_html, statement_html
from railrisk.study.title_block import TitleBlock
from tests.study import studies
from tests.workshop.studies import line, study_of
from tests.workshop.test_project import NETWORK, PROJECT, people_rows

DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789", ",")


def number(text):
    return float(text.translate(DIGITS).replace(" × 10", "e"))


def places(text):
    runs = [[int(end) for end in run.split("–")] for run in text.split(", ")]
    return [at for run in runs for at in range(run[0], run[-1] + 1)]


def rows(article, kind):
    """Of all tables of a class, without their heads."""
    tables = re.findall(rf'<table class="[^"]*\b{kind}">(.*?)</table>', article, re.S)
    found = (re.findall(r"<td[^>]*>(.*?)</td>", row) for t in tables for row in t.split("<tr"))
    return [[html.unescape(re.sub("<[^>]+>", " ", c)).strip() for c in row] for row in found if row]


def calculations(document):
    return re.findall(r'<article class="calculation">(.*?)</article>', document, re.S)


def by_hand(article, with_releases=None):
    """The ratio from the factors of H, the weights, the probabilities and the line."""
    weights = [
        number(c) for row in rows(article, "by-place") if "Weight" in row[0] for c in row[1:]
    ]
    released = {}
    for stream, where, _, *factors, _ in rows(with_releases or article, "releases"):
        rate, tonnes, per_wagon, _, speed, detector, divisor = map(number, factors)
        for at in places(where):
            key = stream.split(",")[0], at
            own = rate * tonnes / per_wagon * speed * detector / divisor
            released[key] = released.get(key, 0) + own * (weights or [1])[at - 1]
    total = 0
    for label, *cells in rows(article, "scenarios"):
        if len(cells) == 1:
            total += number(cells[0])
            continue
        summed = sum(
            h for (name, at), h in released.items() if name in label and at in places(cells[0])
        )
        total += summed * math.prod(map(number, cells[3].split(" · ")))
    (_, _, damage), _, (_, formula, _), _ = rows(article, "total")
    if deaths := rows(article, "deaths"):
        damage = number(deaths[-1][-1])
        for ring in deaths[:-1]:
            outdoors, of_outdoors, indoors, of_indoors = map(number, ring[1:5])
            damage += outdoors * of_outdoors + indoors * of_indoors
        limit, threshold, slope = re.fullmatch(r"(.+) × \((\S+) / \S+\) (\S+)", formula).groups()
        return total / (number(limit) * (number(threshold) / damage) ** number(slope))
    limit, slope, threshold = re.fullmatch(r"(.+) × 10 −(\S+) × \(\S+ − (\S+)\)", formula).groups()
    return total / (number(limit) * 10 ** (-number(slope) * (number(damage) - number(threshold))))


def test_every_hot_spot_of_the_worked_example_follows_from_its_printed_figures():
    expected, seen = studies.expected(), set()
    columns = {"People": "ratio", "Surface water": "surface_ratio", "Groundwater": "ground_ratio"}
    for article in calculations(report_html(studies.plain_study())):
        segment, risk = re.search(r'(S\d+)\)? <span class="aside">(.*?) ·', article).groups()
        column = next(name for name in (columns[risk], "personnel_ratio") if name in expected)
        assert by_hand(article) == pytest.approx(expected.loc[segment, column], rel=2e-3)
        seen.add(risk)
    assert seen == set(columns)


def test_so_does_a_project_without_and_with_its_people():
    study = study_of(NETWORK, PROJECT)
    without, including = calculations(statement_html(study, study.measures[0]))
    row = people_rows(PROJECT).set_index("segment").loc["B"]
    assert by_hand(without) == pytest.approx(row["ratio_before"], rel=2e-3)
    assert by_hand(including, without) == pytest.approx(row["ratio_after"], rel=2e-3)


def test_each_input_has_its_state_and_source_and_each_publisher_one_line():
    study = study_of(line("AA", propane_t=[30_000, None], assumed="switch_class"))
    origins = [
        Origin(kind, "f", "https://far.example/f.zip", 2023, "BFS", "open", "0", "2025-03-01")
        for kind in ("residents", "jobs")
    ]
    told = (*credit_messages(origins), info("headers_read", study.network.messages[0].text))
    network = replace(study.network, reading_messages=told)
    document = report_html(replace(study, network=network, title_block=TitleBlock(own_data="2021")))
    people = next(own for own in calculations(document) if "People ·" in own)
    inputs = {label: cells for label, *cells in rows(people, "inputs")}
    assert inputs["Residents, 0–50 m (persons)"] == [
        *("20", "given", "BFS, Residents 2023, downloaded on 2025-03-01")
    ]
    assert inputs["Switches"][:2] == ["many", "assumed"]
    assert inputs["Passengers per train (persons)"] == ["120", "assumed", "default of the method"]
    assert inputs["Propane (t/year)"][1] == "given, unknown"
    assert inputs["Petrol (t/year)"][2].endswith(", 2021")
    assert ["Propane (t/year)", "30,000", "?"] in rows(people, "by-place")
    assert document.count("Terms of use") == 1 and "far.example" not in document
    assert "BFS: Residents 2023; Jobs 2023. Terms of use: open" in document
