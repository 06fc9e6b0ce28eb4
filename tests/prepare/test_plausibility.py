import pandas as pd
import pytest

from railrisk.files import load_table
from railrisk.parameters.settings import Settings
from railrisk.prepare.plausibility import KIND_LABELS, find_implausible, finding_notices
from railrisk.tables.schemas.network import NETWORK
from tests.prepare.drawing import point


def network(size=6):
    same = {"line": "1", "track_type": "open", "switch_class": "few", "petrol_t": 1000.0}
    rows = [point(100.0 * n, id=f"r{n}", km=n / 10, residents_50=5, **same) for n in range(size)]
    return pd.DataFrame(rows)


def found(frame):
    findings = find_implausible(load_table(frame, NETWORK), Settings())
    assert set(findings["kind"]) <= set(KIND_LABELS)
    assert len(finding_notices(findings)) == findings["kind"].nunique()
    return list(zip(findings["id"], findings["kind"], strict=True))


@pytest.mark.parametrize(
    "absent", [[], ["km"], ["x", "y"], ["line"], ["line", "km", "x", "y", "residents_50"]]
)
def test_an_even_line_has_no_findings(absent):
    assert found(network().drop(columns=absent)) == []
    assert found(network(1).drop(columns=absent)) == []


@pytest.mark.parametrize(("tonnes", "flagged"), [(1099, False), (1100, True), (909, True)])
def test_a_factor_of_1_1_is_a_jump_in_any_row_order(tonnes, flagged):
    frame = network()
    frame.loc[3:, "petrol_t"] = tonnes
    assert found(frame.sample(frac=1, random_state=1)) == [("r3", "tonnage_jump")] * flagged


def test_lines_are_not_compared_with_each_other():
    frame = network()
    frame.loc[3:, ["line", "petrol_t"]] = "2", 5
    assert found(frame) == []


@pytest.mark.parametrize("absent", [[], ["km"], ["x", "y"]])
def test_a_missing_row_is_a_gap(absent):
    assert found(network().drop(index=2, columns=absent)) == [("r3", "gap")]


def test_a_section_that_a_parallel_line_stands_for_is_no_gap():
    frame = network()
    frame.loc[2:3, "line"] = "2"
    assert found(frame) == []


@pytest.mark.parametrize(
    ("change", "kinds"),
    [
        ({"y": 1_210_000}, ["stray"]),
        ({"x": None, "y": None}, ["no_position"]),
        ({"residents_50": 0}, ["no_people"]),
        ({"population_reach_m": 800}, ["outside_population"]),
        ({"population_reach_m": 800, "track_type": "tunnel"}, []),
        ({"x": None, "y": None, "lon": 17.4, "lat": 46.9}, ["stray", "abroad"]),
    ],
)
def test_one_odd_row(change, kinds):
    frame = network()
    for column, value in change.items():
        frame.loc[2, column] = value
    assert found(frame) == [("r2", kind) for kind in kinds]


def test_a_row_that_is_there_twice():
    frame = network()
    assert found(pd.concat([frame, frame[2:3].assign(id="copy")])) == [("copy", "same_place")]
