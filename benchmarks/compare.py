"""Comparing two screenings, in which every factor differs, for people and both waters."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.harness import SWISS_SIZE, Measurement, in_new_process, seconds, study_of
from railrisk.analysis.periods.comparing import compare_with_earlier
from railrisk.study.earlier import earlier_of, with_earlier
from railrisk.study.example_earlier import earlier_example
from railrisk.study.model import Study
from railrisk.study.results.screening import screening_result
from railrisk.tables import check
from railrisk.tables.schemas.network import NETWORK


def two_periods(rows: int) -> Study:
    """The earlier one also has other speeds and drainage, and its rows lie 30 m off."""
    study = study_of(rows)
    earlier = earlier_example(study)
    given = earlier.network.given
    given = given.assign(x=given["x"] + 30, speed_kmh=given["speed_kmh"] + 10, drainage="none")
    given = given.assign(access="poor", water_table_m=given["water_table_m"] + 1)
    network = check(replace(earlier.network, given=given), NETWORK)
    return with_earlier(study, replace(earlier, network=network))


def compare(study: Study) -> object:
    found = compare_with_earlier(study, keep=False)
    return found.km, found.changes


def run() -> Iterator[Measurement]:
    study = two_periods(SWISS_SIZE)
    sides = list(filter(None, (earlier_of(study), study)))
    both = seconds(lambda: [screening_result(side, keep=False).worst for side in sides], 3)
    swiss = seconds(lambda: compare(study), 1)
    yield Measurement(f"compare {SWISS_SIZE:,} sub-elements", swiss, "s")
    yield Measurement("compare, over one rating of both", swiss / both, "×", at_most=20)
    code = f"from benchmarks.compare import *; compare(two_periods({SWISS_SIZE}))"
    yield Measurement("compare, its peak memory", in_new_process(code)[1], "MB", at_most=1000)
    large = two_periods(10 * SWISS_SIZE)
    growth = seconds(lambda: compare(large), 1) / swiss
    yield Measurement("compare, ten times the size", growth, "×", at_most=10)
