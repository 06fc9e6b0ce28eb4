"""From which pumping rate on a well matters, where its rate is unknown."""

from dataclasses import replace

import pandas as pd

from railrisk.analysis.excerpt import excerpt
from railrisk.environment.result import EnvironmentResult
from railrisk.screening.tipping import Tipping, tipping_of
from railrisk.study.model import Study
from railrisk.study.results.environment import environment_result
from railrisk.tables.marks import ASSUMED, INCOMPLETE, names_in

RATE = "rate_l_min"


def segments_on_rates(result: EnvironmentResult) -> list[str]:
    """The segments whose rating for groundwater depends on a well's rate."""
    segments = result.indicators["ground"].segments
    open_to_rates = [RATE in names_in(cell) for cell in segments["depends_on"]]
    return list(segments["segment"][open_to_rates])


def wells_without_rate(result: EnvironmentResult, segment: str) -> pd.DataFrame:
    """The wells without a rate that a spill on the segment would shut, the nearest first."""
    near = result.wells(segment)
    near = near[near["verdict"] == "rate_unknown"].sort_values("distance_m", kind="stable")
    return near.drop_duplicates("well")


def well_limit(study: Study, segment: str, well: str) -> Tipping:
    """Up to which rate of this well the rating holds, with the other unknown rates at 0."""
    part = excerpt(study, segment)
    assert part.wells is not None
    given = part.wells.given.drop(columns=[ASSUMED, INCOMPLETE], errors="ignore")
    rates = given[RATE].mask(given[RATE].isna() & (part.wells.frame["id"] != well), 0.0)
    alone = replace(part.wells, given=given.assign(**{RATE: rates}))
    ranges = environment_result(replace(part, wells=alone)).indicators["ground"].ranges
    return tipping_of(ranges, segment, ranges.doubts[RATE].input)
