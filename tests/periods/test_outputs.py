"""The comparison in files, in the saved study and in the report; and the kilometres by group."""

import json
from dataclasses import replace

import pandas as pd
import pyogrio
import pytest

from railrisk import assess_environment, assess_personnel, compare_networks
from railrisk.analysis.periods.comparing import compare_with_earlier
from railrisk.study.changes import differing_parts
from railrisk.study.earlier import with_earlier
from railrisk.study.storage import read_study, study_bytes
from tests.periods.networks import all_tonnes, people, track
from tests.prepare.test_boundaries import AREAS
from tests.support import run_cli
from tests.workshop.studies import study_of

# The first kilometre is unacceptable, and the two others acceptable but for a tunnel of 200 m.
SPOTTED = all_tonnes(track(30, track_type=["open"] * 28 + ["tunnel"] * 2), [300] * 10 + [1e-4] * 20)


def test_a_group_leads_with_its_kilometres_by_the_rating_of_each_segment():
    options = {"group_by": "canton", "boundaries": pd.DataFrame(AREAS)}
    groups = assess_personnel(SPOTTED, **options).groups.set_index("group")
    km = ["km_acceptable", "km_unacceptable", "km_not_assessed"]
    assert groups.loc["ZH", km].tolist() == pytest.approx([1, 1, 0])
    assert groups.loc["AG", km].tolist() == pytest.approx([0.8, 0, 0.2])
    water = assess_environment(SPOTTED, **options).groups.set_index("group")
    for prefix in ("", "surface_", "ground_"):
        own = water[[prefix + name for name in km]]
        assert own.to_numpy().ravel() == pytest.approx([1, 1, 0, 0.8, 0, 0.2])


def test_a_comparison_has_its_kilometres_by_group():
    old = pd.concat([all_tonnes(track(20), 1e-4), track(5, name="B", north=300)])
    found = compare_networks(old, SPOTTED, group_by="line")
    groups = found.groups.query("indicator == 'deaths'").set_index("group")
    columns = ["km_worse", "km_same", "km_new", "km_dropped", "old_km_acceptable"]
    assert groups.loc["A", columns].tolist() == pytest.approx([1, 1, 0.8, 0, 2])
    assert groups.loc["B", "km_dropped"] == pytest.approx(0.5)


def test_the_verdict_names_new_track_that_is_not_acceptable():
    verdict = compare_networks(SPOTTED.iloc[10:], SPOTTED).risks["deaths"].sentence
    assert verdict.endswith("New track lies in the transition area or above on 1.0 km.")


def test_the_command_writes_tables_a_layer_and_the_report(tmp_path):
    old = pd.concat([all_tonnes(track(20), 1e-4), track(5, name="B", north=300)])
    old.to_csv(tmp_path / "old.csv", index=False)
    SPOTTED.assign(name="<b>Au</b>", canton=["ZH", "AG"] * 15).to_csv(
        tmp_path / "new.csv", index=False
    )
    out = tmp_path / "out"
    flags = ["--old-edition", 2018, "--group-by", "line", "--gis", "gpkg", "--xlsx", "--report"]
    run = run_cli("compare", tmp_path / "old.csv", tmp_path / "new.csv", *flags, "--out", out)
    assert run.status == 0
    assert "have 2.0 km in common" in run.stdout
    assert "Risk to people: the rating is worse on 1.0 km and better on 0.0 km." in run.stdout
    changes = pd.read_csv(out / "changes.csv")
    assert changes[["old_edition", "edition"]].drop_duplicates().to_numpy().tolist() == [
        [2018, 2023]
    ]
    assert len(pd.read_excel(out / "changes.xlsx")) == len(changes) == 9
    assert pyogrio.read_info(out / "changes.gpkg", "changes")["features"] == 9 + 3
    record = json.loads((out / "run.json").read_text())
    assert (record["km_matched"], record["km_only_old"], record["km_only_new"]) == (2, 0.5, 1)
    report = (out / "report.html").read_text()
    assert "Since the earlier screening" in report and "Kilometres by line and region" in report
    assert "&lt;b&gt;Au" in report and "<b>Au" not in report


def test_the_earlier_screening_is_saved_with_the_study(tmp_path):
    slow = {"kind": "speed_limit", "segments": ["A-0"], "speed_kmh": 40}
    earlier = study_of(track(), slow, edition=2014, parameters={"population_factor": 2})
    study = replace(with_earlier(study_of(track()), earlier), same_edition=True)
    (tmp_path / "s.railrisk").write_bytes(study_bytes(study))
    back = read_study(tmp_path / "s.railrisk")
    assert not [part for part in differing_parts(study, back) if not part.endswith("network")]
    found = compare_with_earlier(back)
    speeds = [40] * 10 + [80] * 10
    expected = assess_personnel(track(speed_kmh=speeds), parameters={"population_factor": 2})
    assert found.risks["deaths"].segments["old_ratio"].tolist() == pytest.approx(
        expected.segments["ratio"].tolist()
    )
    told = {message.code for message in found.messages if message.level == "warning"}
    assert {"earlier_includes_measures", "earlier_what_if"} <= told


def test_two_lower_bounds_that_could_be_worse_are_not_the_same_rating():
    old = track(2, per_segment=1, propane_t=0.0, residents_250=4000.0)
    found = compare_networks(old, old.assign(propane_t=float("nan")))
    rows = people(found)
    assert rows["new_rating"].tolist() == rows["old_rating"].tolist() != ["acceptable"] * 2
    assert set(rows["change"]) == {"undecided"}
    assert found.km.query("indicator == 'deaths'")["km_undecided"].sum() == pytest.approx(0.2)


def test_a_comparison_says_where_acceptable_now_rests_on_an_assumption():
    old = all_tonnes(track(10), 1e-4)
    sentence = compare_networks(old, old.drop(columns="chlorine_t")).risks["deaths"].sentence
    assert sentence.endswith("On 1.0 km the risk is now acceptable only if the assumptions hold.")
