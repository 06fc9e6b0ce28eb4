"""Why a ratio has changed, and whether that is an improvement."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from railrisk import assess_environment, assess_personnel, compare_networks
from railrisk.analysis.periods.causes import FOR_PEOPLE, FOR_WATER, cause_of
from railrisk.parameters.declarations import catalogue
from railrisk.study.example_earlier import earlier_example
from railrisk.study.opening import open_study
from railrisk.tables.schemas.network import NETWORK
from railrisk.tables.schemas.worst_ends import INPUTS
from tests.periods.networks import EAST, FACTORS, NORTH, all_tonnes, people, times, track
from tests.prepare.drawing import prepare, straight
from tests.small_example import small_study
from tests.support import codes, levels

ONLY_CHLORINE = {"petrol_t": 0.0, "propane_t": 0.0}


def ratio(network, **options):
    return assess_personnel(network, **options).segments["ratio"].iloc[0]


def test_doubled_tonnes_give_a_factor_of_two_and_ones_elsewhere():
    changes = compare_networks(track(), all_tonnes(track(), 2)).changes
    assert set(changes["indicator"]) == {"deaths", "surface", "ground"}
    assert changes[FACTORS].to_numpy() == pytest.approx(np.tile([2, 1, 1, 1], (6, 1)))


def test_the_sentence_names_the_causes():
    # Without trains all deaths grow with the residents, and the ratio with their square.
    old = track(**ONLY_CHLORINE, passenger_trains_per_day=0.0, residents_250=4000.0)
    new = times(old, chlorine_t=1.9, residents_50=1.1, residents_250=1.1, hfo_factor=0.9)
    found = compare_networks(old, new)
    assert people(found)[FACTORS].iloc[0].tolist() == pytest.approx([1.9, 1.21, 0.9, 1])
    assert found.sentence("A-0").endswith(
        "Up by a factor of 2.1: tonnes of chlorine 1.9, residents 1.2, hot-box detectors 0.9."
    )
    assert set(found.curves("A-0")["side"]) == {"old", "new"}
    assert "Earlier (edition 2023)" in [trace.name for trace in found.figure("A-0").data]


def test_two_causes_that_act_on_each_other_share_it_evenly():
    old = track()
    tonnes, crowded = {"propane_t": 3e5}, {"residents_50": 900.0}
    new = old.assign(**tonnes, **crowded)
    first = ratio(old.assign(**tonnes)) / ratio(old)
    last = ratio(new) / ratio(old.assign(**crowded))
    assert first != pytest.approx(last, rel=0.05)
    forth, back = (
        people(compare_networks(*pair))[FACTORS].iloc[0] for pair in ((old, new), (new, old))
    )
    assert forth["factor_tonnes"] == pytest.approx(np.sqrt(first * last))
    assert (forth * back).tolist() == pytest.approx([1] * 4)


def test_the_factors_multiply_to_the_whole_for_all_three_risks():
    study = small_study()
    earlier = earlier_example(study)
    recut = earlier.network.given.assign(segment=lambda rows: rows["segment"].shift(3).bfill())
    recut = recut.assign(drainage="outfall", water_table_m=2.0, track_type="open").iloc[4:]
    found = compare_networks(
        recut,
        replace(study, settings=study.settings.with_values({"population_factor": 1.5})),
        old_paths=earlier.paths.given[earlier.paths.given["id"].isin(recut["id"])],
        old_wells=times(study.wells.given, rate_l_min=0.8),
    )
    changes = found.changes.query("old_ratio > 0 and new_ratio > 0")
    assert set(changes["indicator"]) == {"deaths", "surface", "ground"}
    whole = changes["new_ratio"] / changes["old_ratio"]
    assert changes[FACTORS].prod(axis=1).tolist() == pytest.approx(whole.tolist(), rel=1e-7)
    assert found.provenance.illustrative


def test_a_river_still_parts_a_well_from_the_earlier_track():
    old = track(10, well_l_min=None)
    wells = pd.DataFrame({"id": ["w"], "x": EAST + 500, "y": NORTH + 60, "rate_l_min": 9000})
    wells["beyond_river_from"] = "A3|A4|A5"
    found = compare_networks(old, track(20, step=50, per_segment=20), old_wells=wells)
    expected = assess_environment(old, wells=wells).segments["ground_ratio"].item()
    assert expected > 0
    assert found.changes.query("indicator == 'ground'")["old_ratio"].item() == pytest.approx(
        expected
    )


def test_each_side_keeps_its_edition_unless_one_is_set_for_both():
    old, new = track(prepared_edition=2014), track(prepared_edition=2023)
    own = people(compare_networks(old, new)).iloc[0]
    assert own[FACTORS].tolist() == pytest.approx([1, 1, 1, ratio(new) / ratio(old, edition=2014)])
    assert own["old_edition"] == 2014
    same = people(compare_networks(old, new, edition=2018)).iloc[0]
    assert same["old_ratio"] == same["new_ratio"] == pytest.approx(ratio(new, edition=2018))


def test_a_what_if_counts_for_what_it_changes_and_not_for_the_method():
    old = track(**ONLY_CHLORINE)
    new = open_study(old, parameters={"tonnes_factor.chlorine": 3})
    assert people(compare_networks(old, new))[FACTORS].iloc[0].tolist() == pytest.approx(
        [3, 1, 1, 1]
    )


def test_every_input_and_what_if_belongs_to_a_cause():
    columns = {name for cause in (*FOR_PEOPLE, *FOR_WATER) for name in cause.columns}
    read = {own.name for of in INPUTS.values() for own in of} & {c.name for c in NETWORK.columns}
    assert read - columns == {"length_m"}
    what_ifs = [name for name, own in catalogue().items() if own.role == "what_if"]
    assert "method" not in map(cause_of, what_ifs)


def with_goods(edition, growth):
    """Diesel weighs 0.25 up to 2018 and nothing in 2023, so the lists halve this petrol."""
    goods = [{"un_number": un, "tonnes": t * growth} for un, t in ((1203, 1e5), (1202, 4e5))]
    fill = {"switch_class": "many", "residents_50": 900}
    return prepare(straight(1000), goods=goods, edition=edition, fill=fill).network


@pytest.mark.parametrize("without_goods", [(), ("old",), ("new",), ("old", "new")])
def test_the_un_lists_are_separated_where_the_goods_are_at_hand(without_goods):
    sides = {"old": with_goods(2018, 1), "new": with_goods(2023, 1.14)}
    for side in without_goods:
        sides[side] = sides[side].drop(columns=sides[side].filter(like="_list_").columns)
    found = compare_networks(**sides, edition=2023)
    factors = people(found)[["factor_tonnes", "factor_method", "factor_un_lists"]].iloc[0].tolist()
    if len(without_goods) < 2:
        assert factors == pytest.approx([1.14, 0.5, 0.5])
        assert "un_lists_separated" in codes(found)
    else:
        assert factors == pytest.approx([0.57, 1, 1])
        assert levels(found)["un_lists_mixed_in"] == "warning"


BAD, QUIET = all_tonnes(track(10), 300), all_tonnes(track(10), 1e-4)
NO_DATA = QUIET.assign(chlorine_t=np.nan)
# Well within the lower transition area, by tonnes of which some are unknown.
AT_LEAST = all_tonnes(track(10), 0.03 / ratio(track(10))).assign(incomplete="chlorine_t")
IF_SLOW = all_tonnes(track(10), 0.009 / ratio(track(10))).assign(assumed="hfo_factor")
LOWER = AT_LEAST.drop(columns="incomplete")


@pytest.mark.parametrize(
    ("old", "new", "change"),
    [
        (BAD, QUIET, "better"),
        (QUIET, BAD, "worse"),
        (BAD, NO_DATA, "undecided"),
        (NO_DATA, BAD, "undecided"),
        (NO_DATA, NO_DATA, "undecided"),
        (BAD, AT_LEAST, "undecided"),
        (AT_LEAST, BAD, "undecided"),
        (AT_LEAST, QUIET, "better"),
        (QUIET, AT_LEAST, "worse"),
        (LOWER, IF_SLOW, "better_if"),
        (BAD, IF_SLOW, "better"),
        (BAD, BAD.assign(track_type="tunnel"), "undecided"),
    ],
)
def test_only_what_the_data_show_counts_as_better_or_worse(old, new, change):
    found = compare_networks(old.drop(columns="soil"), new)
    assert found.changes["change"].item() == change
    assert found.km[f"km_{change}"].item() == pytest.approx(1)
    assert found.km["new_km_acceptable_if"].item() == pytest.approx(1 if new is IF_SLOW else 0)


def test_a_ratio_that_rises_from_zero_has_a_cause_and_no_factors():
    old = track(10, residents_50=0.0, residents_250=0.0, passenger_trains_per_day=0.0)
    row = people(compare_networks(old, all_tonnes(old, 2).assign(jobs_50=500.0))).iloc[0]
    assert row[FACTORS].isna().all()
    assert row["why"] == "Up from 0. Main cause: jobs."
