import json
from itertools import pairwise

import numpy as np
import pydeck as pdk

import railrisk
from railrisk.charts import maps
from railrisk.charts.geometry import network_geometry
from railrisk.dashboard.map.packing import packed
from railrisk.screening.criteria import STATUSES
from railrisk.screening.verdicts import condition_label, status_and_ratio
from railrisk.study.example import example_study
from railrisk.study.results.personnel import personnel_result
from railrisk.tables.marks import ASSUMED, with_mark
from tests.small_example import small_study

LOOKS = {"plain": maps.Look("#888888", 2, thin=True), "bold": maps.Look("#000000", 8)}


def layers_of(study, bold, note="", shown=None):
    geometry = network_geometry(study.network)
    names = list(geometry.segments.names)
    kinds = ["bold" if at in bold else "plain" for at in range(len(names))]
    return geometry, maps.segment_layers(
        geometry, kinds, [names, [note] * len(names)], shown, LOOKS
    )


def test_each_piece_and_corner_of_a_line_answers_for_its_segment():
    geometry, (_, pieces, dots) = layers_of(small_study(), bold={7})
    (path,) = (path for segment, path in geometry.paths if segment == 7)
    assert [(row["p"], row["e"]) for row in pieces.data] == list(pairwise(path))
    assert [row["p"] for row in dots.data] == path and dots.get_radius == 4
    assert (len(pieces.data), len(dots.data)) == (len(path) - 1, len(path))
    for layer in (pieces, dots):
        assert layer.pickable and layer.id.startswith(maps.SEGMENT_LAYER)
        assert {(row["i"], row["t"]) for row in layer.data} == {(7, "L05-S008")}


def test_many_lines_keep_all_their_pieces_and_go_without_dots():
    geometry, (plain, pieces) = layers_of(example_study(), bold=range(10**6))
    assert not len(plain.data) and pieces.type == "LineLayer"
    assert len(list(pieces.data)) == sum(len(path) - 1 for _, path in geometry.paths)


def test_segments_that_are_not_shown_are_in_no_layer():
    _, layers = layers_of(small_study(), bold={1, 2}, shown=np.isin(np.arange(43), [2, 3]))
    assert [{row["i"] for row in layer.data} for layer in layers] == [{3}, {2}, {2}]


def test_other_ratings_change_neither_the_lines_nor_the_titles_that_are_sent():
    _, before = packed(layers_of(small_study(), bold={7}, note="low")[1])
    _, after = packed(layers_of(small_study(), bold={8}, note="high")[1])
    assert [json.loads(text) for name, text in after.items() if name not in before] == [
        [int(at == 8) for at in range(43)],
        {"words": ["high"], "of_segment": [0] * 43},
    ]


def test_every_status_has_a_look_and_a_notebook_gets_a_whole_map():
    assert set(maps.STATUS_LOOKS) == set(STATUSES)
    deck = maps.result_deck(personnel_result(small_study()).people)
    written = json.loads(deck.to_json())
    assert type(deck) is pdk.Deck and "mapProvider" not in written
    rows = [row for layer in written["layers"] for row in layer["data"]]
    assert {row["i"] for row in rows} == set(range(43))
    assert all(f"L05-S{row['i'] + 1:03}" in row["t"] for row in rows)


def test_a_tooltip_names_the_assumption_on_which_a_rating_depends():
    network = with_mark(small_study().network.given, ASSUMED, ["switch_class"])
    rated = railrisk.assess_personnel(network).people
    layers = {layer.id: layer.data for layer in maps.result_deck(rated).layers}
    told = {row["t"].splitlines()[-1] for row in layers["segments-acceptable_if"]}
    assert told == {condition_label("switch_class")}


def test_each_tooltip_has_the_ratio_as_the_pages_give_it():
    rated = personnel_result(small_study()).people
    ratios = [0.00996, 0.01, 0.01004, 0.0999999, 0.234, 0.999, 1.04, 123.4, 0.0, 8.36e-5]
    rows = rated.segments.head(len(ratios)).assign(status="lower_transition", ratio=ratios)
    wanted = [str(status_and_ratio("lower_transition", r, "", rated.criteria)) for r in ratios]
    assert maps.rating_line(rows, rated.criteria) == wanted


def test_the_nearest_sub_elements_bring_their_whole_segments():
    network = small_study().network
    rows, geometry = network.frame, network_geometry(network)
    point = rows[["x", "y"]].iloc[3].to_numpy(float) + np.array([13.0, 29.0])
    distances = np.hypot(rows["x"] - point[0], rows["y"] - point[1])
    nearest = set(rows["segment"][distances.nsmallest(25).index])
    assert 1 < len(nearest) < rows["segment"].nunique()
    assert set(geometry.segments.names[geometry.segments_nearest(point, 25)]) == nearest
    assert geometry.segments_nearest(point, 10**6).all()
