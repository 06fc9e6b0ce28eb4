import pytest

from railrisk.analysis.checklist import checklist_of
from railrisk.study.prepared import prepared_study
from railrisk.tables.schemas.network import RING_RADII_M
from tests.prepare.drawing import point, prepare, straight

PEOPLE = [point(x, y) for x in range(-3000, 5001, 200) for y in range(-3000, 3801, 200)]
PROPANE = {"petrol_t": 0, "propane_t": 1e5, "chlorine_t": 0}


def checklist(fill, *lines, **files):
    residents = [cell | {"residents": 200} for cell in PEOPLE]
    prepared = prepare(*lines, residents=residents, fill={"switch_class": "many"} | fill, **files)
    return checklist_of(prepared_study(prepared))


def statuses(found):
    return {entry.name: (entry.status, round(entry.km, 1)) for entry in found.entries}


def test_each_input_is_given_assumed_or_lacking_and_tonnes_come_first():
    found = checklist({}, straight(1000, **PROPANE, switch_class="few"), straight(500, 900, "2"))
    told = statuses(found)
    assert told["tonnes"] == ("lacking", 0.5) and told["jobs"] == ("lacking", 1.5)
    assert told["switch_class"] == ("assumed", 0.5) and told["speed_kmh"] == ("assumed", 1.5)
    assert told["residents"] == ("given", 1.5) and found.sharpest.name == "tonnes"


def test_what_counts_as_nobody_comes_before_any_assumption():
    assert checklist({}, straight(**PROPANE)).sharpest.name == "jobs"


def test_with_nothing_lacking_the_switches_matter_most():
    nobody = {f"{g}_{r}": 0 for g in ("jobs", "extra_day", "extra_night") for r in RING_RADII_M}
    given = PROPANE | nobody | {"passenger_trains_per_day": 0}
    found = checklist({"switch_class": "none"}, straight(**given))
    # The 2023 release rates with many switches and with none.
    assert found.sharpest.name == "switch_class"
    assert found.factor == pytest.approx(3.2e-10 / 1.6e-11)
