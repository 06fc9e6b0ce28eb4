import pytest

from railrisk.analysis.comparison import compare_editions, compare_measures
from railrisk.analysis.ranking import rank_measures
from railrisk.api.environment import assess_environment
from railrisk.api.personnel import assess_personnel
from railrisk.core.errors import InputError
from railrisk.screening.criteria import INDICATORS
from railrisk.study.results.screening import indicator_result
from railrisk.tables.schemas.network import PERSONNEL_SUBSTANCES
from tests.workshop.studies import example_piece, line, rated, study_of

TONNES = {"petrol_t": 400_000, "propane_t": 30_000, "chlorine_t": 5_000}
NO_SWITCHES = {"kind": "fewer_switches", "switch_class": "none", "segments": ["B"]}


def test_before_and_after_share_the_sliders():
    parameters = {"tonnes_factor.chlorine": 3}
    people = compare_measures(study_of(line(), NO_SWITCHES, parameters=parameters)).changes[
        "deaths"
    ]
    before = rated(line(), "B", parameters=parameters)
    (row,) = people.changed.to_dict("records")
    assert (row["segment"], row["ratio_before"]) == ("B", pytest.approx(before["ratio"]))
    # U table 5: 1.6e-11 against 3.2e-10.
    assert row["ratio_after"] == pytest.approx(before["ratio"] / 20)
    assert people.before.km_per_rating[before["rating"]] - people.after.km_per_rating[
        before["rating"]
    ] == pytest.approx(0.3)
    assert "1 segment changes. The rating gets better on 0.3 km." in people.sentence
    assert "The ratio falls from" in people.sentence_for("B")
    assert "The ratio stays" in people.sentence_for("A")


def test_retention_changes_water_and_not_people():
    changes = compare_measures(study_of(line(), {"kind": "retention", "segments": ["B"]})).changes
    assert changes["deaths"].changed.empty
    assert changes["surface"].changed[["segment", "ratio_after"]].to_numpy().tolist() == [["B", 0]]
    assert "lacks_paths" in {message.code for message in changes["surface"].provenance.messages}


def test_editions_are_compared_on_the_same_table():
    changes = compare_editions(study_of(line()), 2014).changes
    for side, edition in (("before", 2014), ("after", 2023)):
        people = assess_personnel(line(), edition=edition).segments["ratio"]
        ground = assess_environment(line(), edition=edition).segments["ground_ratio"]
        assert changes["deaths"].segments[f"ratio_{side}"].tolist() == pytest.approx(
            people.tolist()
        )
        assert changes["ground"].segments[f"ratio_{side}"].tolist() == pytest.approx(
            ground.tolist()
        )
    assert changes["deaths"].names == ("Edition 2014", "Edition 2023")


def test_an_indicator_without_data_is_left_out_with_its_reason():
    comparison = compare_measures(study_of(line(soil=None), NO_SWITCHES))
    assert list(comparison.changes) == ["deaths"]
    (told,) = (m.text for m in comparison.provenance.messages if m.code == "risk_without_columns")
    assert "Groundwater: not assessed" in told and "soil" in told
    with pytest.raises(InputError, match="lacks: Z"):
        compare_measures(study_of(line(), NO_SWITCHES | {"segments": ["Z"]}))


def test_the_ranking_follows_the_printed_factors():
    network = line(propane_t=0, chlorine_t=0, residents_50=500, access="very_good")
    ranking = rank_measures(study_of(network), "B")
    left = {one.label: one.row["ratio"] / ranking.row["ratio"] for one in ranking.tried}
    assert list(left.values()) == sorted(left.values())
    expected = {"No switches": 0.05, "Few switches": 0.5, "Half the petrol": 0.5}
    assert {name: left[name] for name in expected} == pytest.approx(expected)
    assert left["Best detector coverage"] == pytest.approx(0.8)
    in_place = list(ranking.in_place)
    assert in_place == ["Very good access", "Half the propane", "Half the chlorine"]


@pytest.mark.parametrize("indicator", INDICATORS)
def test_taking_a_ranked_measure_gives_the_promised_ratio(indicator):
    network, paths, wells = example_piece()
    slower = {"kind": "speed_limit", "speed_kmh": 50, "segments": network["segment"].tolist()}
    parameters = {"population_factor": 1.5, "tonnes_factor.mineral_oil": 2}
    study = study_of(network, slower, paths=paths, wells=wells, parameters=parameters)
    worst = indicator_result(study, indicator).segments.nlargest(1, "ratio").iloc[0]
    ranking = rank_measures(study, worst["segment"], indicator)
    assert ranking.row["ratio"] == pytest.approx(worst["ratio"], rel=1e-12)
    assert len(ranking.tried) >= 4
    for tried in ranking.tried:
        taken = study_of(
            network,
            slower,
            tried.measure.model_dump(),
            paths=paths,
            wells=wells,
            parameters=parameters,
        )
        row = indicator_result(taken, indicator).segments.loc[worst.name]
        assert (tried.row["ratio"], tried.row["rating"]) == (
            pytest.approx(row["ratio"], rel=1e-12),
            row["rating"],
        )


def test_a_segment_whose_people_and_tonnes_are_all_empty_can_be_ranked():
    only_a = [5000.0, None]
    network = line(
        "AB",
        petrol_t=only_a,
        propane_t=None,
        chlorine_t=None,
        residents_50=None,
        residents_250=None,
        jobs_50_per_km2=only_a,
    )
    row = rank_measures(study_of(network), "B").row
    assert (row["ratio"], row["rating"]) == (0, "not_assessed")


def test_a_step_that_lacking_data_could_explain_is_neither_better_nor_worse():
    # A is complete, B lacks the tonnes of one sub-element, and C those of both.
    known = [5.0, 5.0, 5.0, None, None, None]
    tonnes = {name: [t and t * amount for t in known] for name, amount in TONNES.items()}
    network = line("AABBCC", **tonnes)
    everywhere = {"kind": "tonnage", "segments": list("ABC"), "substances": PERSONNEL_SUBSTANCES}
    fewer = compare_measures(study_of(network, everywhere | {"amount": 1e-6})).changes["deaths"]
    assert fewer.segments["rating_after"].tolist() == ["acceptable", *["not_assessed"] * 2]
    assert fewer.outcomes.tolist() == ["better", "undecided", "same"]
    assert "better on 0.2 km. On 0.2 km the rating differs, but counts as neither" in fewer.sentence
    assert "was “At least" in fewer.sentence_for("B") and "leave open" in fewer.sentence_for("B")
    assert "Give the tonnes" in fewer.sentence_for("C")

    given = everywhere | {"change": "set", "amount": 1e8}
    more = compare_measures(study_of(network, given)).changes["deaths"]
    assert more.segments["coverage_before"].tolist() == ["complete", "partial", "none"]
    assert more.outcomes.tolist() == ["worse", "worse", "undecided"]
