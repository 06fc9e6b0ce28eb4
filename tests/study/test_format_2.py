"""The kept file must open for ever. Never write it anew: a new format gets a file of its own."""

from dataclasses import fields, replace

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from railrisk import assess_personnel
from railrisk.analysis.overview import overview_of
from railrisk.api.find_sites import found_table
from railrisk.core.languages import language_of, speaking
from railrisk.parameters.settings import Settings
from railrisk.study.measures import parse_measure
from railrisk.study.model import Study
from railrisk.study.opening import open_study
from railrisk.study.release import GasRelease
from tests.roadrail import drawn
from tests.study import studies
from tests.support import TEST_DATA

FORMAT_2 = TEST_DATA / "study-format-2.railrisk"
# What the kept file holds beyond that of format 1.
SCHOOL = {
    "kind": "building_project",
    "name": "Schule",
    "area": "POLYGON ((2490100 1080040, 2490180 1080040, 2490180 1080090, 2490100 1080040))",
    "visitors_day": 300,
    "visitors_night": 5,
    "variant_of": "Überbauung",
    "enabled": False,
}
RELEASE = GasRelease("macdona", (("wind_m_s", 2.0),), True, 45, "night", "S000001")


def made_today():
    study = studies.full_study()
    roads = pd.DataFrame([drawn.road((100, 12), (600, 12), width="7", name="Seeweg")])
    sites, _ = found_table(pd.DataFrame(drawn.TRACK), roads, None, (), study.sites, study.settings)
    measures = (*study.measures, parse_measure(SCHOOL))
    return replace(study, sites=sites, measures=measures, release=RELEASE)


@pytest.fixture(scope="module")
def kept():
    return open_study(FORMAT_2)


def test_it_holds_what_was_saved(kept):
    parts = [part.name for part in fields(Study)]
    assert all(getattr(kept, part) for part in parts[: parts.index("stretches") + 1])
    assert kept.release == RELEASE
    assert [(s.name, s.column, s.values, s.km) for s in kept.stretches] == [
        ("Through the town", "line", ("650",), (1.0, 2.5))
    ]
    assert kept.cells.given[list(studies.CELLS[0])].to_dict("records") == studies.CELLS
    for found, saved in zip(kept.measures, [*studies.MEASURES, SCHOOL], strict=True):
        assert found.model_dump(mode="json").items() >= saved.items()
    (site,) = kept.sites.frame.query("name == 'Seeweg'").to_dict("records")
    assert (site["axis_distance_m"], site["length_m"]) == (12, 500)


def test_its_messages_open_in_another_language(kept):
    (told,) = (m for m in kept.network.reading_messages if m.code == "headers_translated")
    assert "'Geschwindigkeit' as speed_kmh" in str(told)
    with speaking(language_of("de")):
        assert "'Geschwindigkeit' als speed_kmh" in str(told)


def test_its_network_gives_the_ratios_of_the_worked_example(kept):
    ratios = assess_personnel(replace(kept, settings=Settings(), measures=())).segments["ratio"]
    assert ratios.tolist() == pytest.approx(studies.expected()["ratio"].tolist(), rel=1e-5)


def test_it_gives_the_numbers_of_the_same_study_made_today(kept):
    then, now = overview_of(kept), overview_of(made_today())
    assert not then.faults
    assert_frame_equal(then.segments, now.segments, check_exact=True)
    assert_frame_equal(then.sites, now.sites, check_exact=True)
