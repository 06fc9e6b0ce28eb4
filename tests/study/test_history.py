from dataclasses import fields, replace

import pytest

from railrisk.study import history
from railrisk.study.changes import change_name, part_labels
from railrisk.study.history import History
from railrisk.study.model import Study
from railrisk.study.storage import read_study
from railrisk.tables import RawTable, check
from railrisk.tables.schemas.sites import SITES
from tests.small_example import small_study
from tests.study.studies import FORMAT_1, plain_study


def with_values(study, values):
    return replace(study, settings=study.settings.with_values(values))


def test_every_part_of_a_study_has_a_name_of_its_own():
    # The earlier screening is one part, kept in several fields.
    names = [part.name for part in fields(Study) if not part.name.startswith("earlier_")]
    assert (
        part_labels([p.name for p in fields(Study) if p.name not in names]) == "earlier screening"
    )
    labels = [part_labels([name]) for name in names]
    assert part_labels(["no such part"]) not in labels and len(set(labels)) == len(labels)


def test_changes_are_named():
    study = small_study()
    slow = with_values(study, {"speed_limit_kmh": 40})
    measure = read_study(FORMAT_1).measures[0].model_copy(update={"name": "M", "enabled": True})
    measured = replace(study, measures=(measure,))
    off = replace(study, measures=(measure.model_copy(update={"enabled": False}),))
    fewer = RawTable.from_frame(study.sites.given.head(1), "example sites (edited)")
    edited = check(fewer, SITES)
    for before, after, name in [
        (study, slow, "Speed limit 40 km/h"),
        (slow, study, "Speed limit not set"),
        (with_values(slow, {"population_factor": 2}), study, "reset 2 changes"),
        (slow, replace(slow, settings=slow.settings.with_edition(2014)), "edition 2014"),
        (study, replace(study, comments={"S1": "Fine."}), "comment on S1"),
        (study, measured, "add “M”"),
        (measured, off, "switch off “M”"),
        (off, study, "remove “M”"),
        (study, replace(study, wells=None), "remove wells"),
        (study, replace(study, sites=edited), "edit sites"),
        (plain_study(), study, "load example network"),
    ]:
        assert change_name(before, after) == name


def test_undo_and_redo_walk_through_the_studies_and_a_new_change_ends_redo():
    first = small_study()
    second, third = with_values(first, {"speed_limit_kmh": 40}), replace(first, wells=None)
    walked = History(first).arrived_at(second).arrived_at(replace(second)).arrived_at(third)
    assert len(walked.done) == 2
    assert walked.undo().undo().undo().present is first
    assert walked.undo().undo().redo().redo().redo().present is third
    assert walked.undo().undone[-1].name == walked.done[-1].name
    assert walked.undo().arrived_at(first).undone == ()


@pytest.mark.parametrize(("limit", "value", "steps"), [("MOST_STEPS", 3, 3), ("MOST_CELLS", 1, 1)])
def test_the_history_is_bounded(monkeypatch, limit, value, steps):
    monkeypatch.setattr(history, limit, value)
    walked = History(small_study())
    for speed in range(40, 100, 10):
        walked = walked.arrived_at(with_values(walked.present, {"speed_limit_kmh": speed}))
    assert len(walked.done) == steps and walked.undo().present.settings["speed_limit_kmh"] == 80
