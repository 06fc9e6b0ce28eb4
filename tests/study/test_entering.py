"""Tonnes that are typed in for a line."""

from itertools import permutations

import pytest

from railrisk.files import load_table
from railrisk.study.entering import with_tonnes
from railrisk.tables.schemas.network import NETWORK
from tests.environment.places import network

FOR_PEOPLE = {"petrol": 1000, "propane": 0, "chlorine": 0}
FOR_WATER = {"mineral_oil": 2000, "epichlorohydrin": 0, "perchloroethylene": 0}
PARTLY_KNOWN = {"petrol_t": 5, "mineral_oil_t": 7, "tonnes_incomplete": True}


@pytest.mark.parametrize(("first", "second"), list(permutations([FOR_PEOPLE, FOR_WATER])))
def test_incomplete_tonnes_are_settled_once_both_screenings_have_new_ones(first, second):
    lines = network(PARTLY_KNOWN | {"line": "1"}, PARTLY_KNOWN | {"id": "b", "line": "2"})
    half = with_tonnes(load_table(lines, NETWORK), ["1"], first)
    assert half.flags("tonnes_incomplete").tolist() == [True, True]
    whole = with_tonnes(half, ["1", "2"], second)
    assert whole.flags("tonnes_incomplete").tolist() == [False, True]
    assert (whole.numbers("petrol_t")[0], whole.numbers("mineral_oil_t")[0]) == (1000, 2000)


@pytest.mark.parametrize(("overwrite", "expected"), [(False, [31_000, 500]), (True, [500, 500])])
def test_typed_tonnes_do_not_lower_a_figure_that_is_known_to_be_too_small(overwrite, expected):
    short = {"line": "1", "incomplete": "chlorine_t"}
    lines = network(short | {"chlorine_t": 31_000}, short | {"id": "b", "chlorine_t": 20})
    tonnes = FOR_PEOPLE | {"chlorine": 500}
    typed = with_tonnes(load_table(lines, NETWORK), ["1"], tonnes, overwrite=overwrite)
    assert typed.numbers("chlorine_t").tolist() == expected
    assert ("that figure stays" in typed.reading_messages[-1].text) != overwrite
