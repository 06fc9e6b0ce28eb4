"""The kept file must open for ever. Never write it anew: a new format gets a file of its own."""

from dataclasses import replace

import pytest
from pandas.testing import assert_frame_equal

from railrisk import assess_personnel
from railrisk.parameters.settings import Settings
from railrisk.study.earlier import with_earlier
from railrisk.study.measures import parse_measure
from railrisk.study.opening import open_study
from railrisk.study.title_block import TitleBlock
from railrisk.tables import check
from railrisk.tables.schemas.network import NETWORK
from tests.study import studies
from tests.support import TEST_DATA

FORMAT_3 = TEST_DATA / "study-format-3.railrisk"
# What the kept file holds beyond that of format 2.
TITLE = {"title": "Netz Süd", "client": "Amt", "author": "Büro", "date": "2026", "version": "1"}
NOTES = {
    "reference_people": 400,
    "reference_source": "Kanton",
    "future": {"year": 2040, "tonnes_percent": 10, "trains_percent": 20, "population_percent": 5},
    "conclusion": "Vertretbar.",
}
HOME = {
    **{"kind": "building_project", "id": "home", "name": "Heim", "x": 2490100, "y": 1080040},
    **{"residents": 80, "use": "care_home", "notes": NOTES},
}


def made_today():
    study = studies.full_study()
    given = study.network.given.assign(assumed="switch_class", incomplete="jobs_2500")
    return replace(
        with_earlier(study, study.without_measures()),
        network=check(replace(study.network, given=given), NETWORK),
        measures=(*study.measures, parse_measure(HOME)),
        title_block=TitleBlock(**TITLE),
        same_edition=True,
    )


@pytest.fixture(scope="module")
def kept():
    return open_study(FORMAT_3)


def test_it_holds_what_was_saved(kept):
    assert kept.title_block == TitleBlock(**TITLE) and kept.same_edition
    home = kept.measures[-1].model_dump(mode="json")
    assert (home["id"], home["use"]) == ("home", "care_home")
    assert home["notes"].items() >= NOTES.items()
    assert set(kept.network.given["assumed"]) == {"switch_class"}
    assert len(kept.earlier_network) == len(kept.network)
    assert len(kept.earlier_paths) and len(kept.earlier_wells)


def test_its_network_gives_the_ratios_of_the_worked_example_and_keeps_its_doubts(kept):
    segments = assess_personnel(replace(kept, settings=Settings(), measures=())).segments
    assert segments["ratio"].tolist() == pytest.approx(
        studies.expected()["ratio"].tolist(), rel=1e-5
    )
    assert set(segments["lacks"]) == {"jobs"}


def test_it_gives_the_numbers_of_the_same_study_made_today(kept):
    then, now = (assess_personnel(study).segments for study in (kept, made_today()))
    assert_frame_equal(then, now, check_exact=True)
