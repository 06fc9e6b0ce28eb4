"""Measures, headroom and uncertainty, each beside one calculation of the whole network."""

from dataclasses import replace
from itertools import count

from benchmarks.harness import Measurement, network_of, seconds, times_as_long
from railrisk.schemas.network import PERSONNEL_NETWORK
from railrisk.study import environment, personnel
from railrisk.study.example import example_study
from railrisk.study.headroom import network_headroom
from railrisk.study.measures import Tonnage
from railrisk.study.model import Study
from railrisk.study.opening import open_study
from railrisk.study.uncertainty import DRAWS, segment_uncertainty

# Every run gets another number, so that none finds its result in a cache.
_runs = count(2)


def run() -> list[Measurement]:
    study, example = open_study(network_of()), example_study()
    network = study.network_for(PERSONNEL_NETWORK)
    worst = _worst_segment(study)

    def whole() -> object:
        return personnel.assess_once(network, study.settings)

    def local() -> object:
        return personnel.personnel_result(_with_local_measure(study, worst))

    def draws() -> object:
        return segment_uncertainty(study, worst, seed=next(_runs))

    local_share, draws_share = (1 / times_as_long(whole, part) for part in (local, draws))
    headroom = seconds(lambda: network_headroom(study), repeats=1)

    place = _worst_segment(example)
    environment.environment_result(example)
    whole_water = seconds(lambda: environment.assess_once(example))
    local_water = seconds(
        lambda: environment.environment_result(_with_local_measure(example, place))
    )
    return [
        Measurement("People, whole network", seconds(whole), "s"),
        Measurement("People, after a measure on one segment", seconds(local), "s"),
        Measurement("People, a local measure against the whole", local_share, "×", at_most=0.5),
        Measurement("Water, whole example", whole_water, "s"),
        Measurement("Water, after a measure on one segment", local_water, "s"),
        Measurement(f"{DRAWS:,} draws and the tornado of one segment", seconds(draws), "s"),
        Measurement("The draws against the whole network", draws_share, "×", at_most=1),
        Measurement("Headroom of the whole network, one ring", headroom, "s"),
    ]


def _worst_segment(study: Study) -> str:
    segments = personnel.personnel_result(study).segments
    return str(segments.nlargest(1, "ratio")["segment"].iloc[0])


def _with_local_measure(study: Study, segment: str) -> Study:
    measure = Tonnage(
        name="More", segments=(segment,), substances=("petrol", "mineral_oil"), amount=next(_runs)
    )
    return replace(study, measures=(measure,))
