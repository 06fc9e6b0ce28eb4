"""What a reader must know about a result, for all sites and for each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from railrisk.core.arrays import Bools, Floats
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import plural, say, some_of
from railrisk.roadrail.cases import Cases
from railrisk.roadrail.factors import TOLERANCE, factor_table
from railrisk.roadrail.position import position_table
from railrisk.roadrail.words import metres
from railrisk.tables import Table

DRAFT_NOTICE = say("This follows the 2011 draft of SN 671 520, not the norm in force.")


@dataclass(frozen=True)
class Caution:
    """A message, and the sites for which it holds."""

    where: Bools
    message: Message


def find_cautions(sites: Table, cases: Cases, sufficient_m: Floats) -> list[Caution]:
    steep = factor_table("f8")["indicative_beyond_slope"]
    top_speed = factor_table("f7")["table_ends_kmh"]
    table = position_table()
    nearest, furthest = (metres(table.distances_m[end]) for end in (0, -1))
    slope = np.abs(cases.slope) - TOLERANCE
    # Only where R_G applies.
    for_risk_value = {
        assumption(
            "analysis_demanded",
            say(
                "The personnel rating of the line there is unacceptable, so the draft demands a "
                "detailed risk analysis. R_G and R_SNF use the highest row of f3 and are only "
                "lower bounds; no remedy is proposed."
            ),
        ): cases.lower_bound,
        assumption(
            "f8_indicative",
            say(
                "The slope is steeper than {slope:g}, where the values of f8 are only indicative.",
                slope=steep,
            ),
        ): slope > steep,
        assumption(
            "f8_slope_held",
            say(
                "The slope is beyond the table of f8; its edge, {slope:g}, is used.",
                slope=table.slopes[-1],
            ),
        ): slope > table.slopes[-1],
        warning(
            "f8_nearest_held",
            say(
                "The distance less the working width is under {distance}, where the table of f8 "
                "starts; its edge is used, so the risk may be higher.",
                distance=nearest,
            ),
        ): cases.free_distance_m < table.distances_m[0] - TOLERANCE,
        assumption(
            "f8_furthest_held",
            say(
                "The distance is beyond the table of f8; its edge, {distance}, is used.",
                distance=furthest,
            ),
        ): cases.free_distance_m > table.distances_m[-1] + TOLERANCE,
        assumption(
            "f7_held",
            say(
                "The road speed is beyond the table of f7; its edge, {speed} km/h, is used.",
                speed=top_speed,
            ),
        ): sites.numbers("road_speed_kmh") > top_speed + TOLERANCE,
        warning(
            "fails_further_away",
            say(
                "The result is borderline. A greater distance with the same height gives a flatter"
                " slope up to the rail, and the site could then fail. Measure the distance and the"
                " height again."
            ),
        ): cases.passes & ~cases.lower_bound & ~(sufficient_m < cases.distance_m + 0.01),
    }
    no_room = say("The barrier's working width reaches into the railway's clearance.")
    return [
        *(Caution(where & cases.applies, message) for message, where in for_risk_value.items()),
        Caution(cases.free_distance_m < -TOLERANCE, warning("barrier_without_room", no_room)),
    ]


def cautions_per_site(cautions: list[Caution]) -> list[str]:
    """The cautions of each site in English, for the result's table."""
    combination = sum(caution.where * (1 << bit) for bit, caution in enumerate(cautions))
    found, of_site = np.unique(combination, return_inverse=True)
    texts = [
        " ".join(c.message.text for bit, c in enumerate(cautions) if key >> bit & 1)
        for key in found
    ]
    return [texts[position] for position in of_site.tolist()]


def method_messages(cases: Cases, built: Cases) -> Iterator[Message]:
    """The messages on the method, where `built` are the remedies that have a new barrier."""
    rules = cases.rules
    yield assumption("draft_norm", DRAFT_NOTICE)
    if (cases.applies & (cases.height_m != 0)).any():
        text = say(
            "A road above the rail counts as the dangerous side, as in the report's table of f8 "
            "and its cases; the formula printed for the slope has the opposite sign."
        )
        yield assumption("sign_of_slope", text)
    if not np.isnan(cases.r_snf).all():
        with_terrain = say(
            "R_SNF follows the draft's table 23, with f12 behind a barrier; the report's equation "
            "7 is negative for every input and is not used."
        )
        without = say(
            "R_SNF follows the draft's table 23, without f12 (terrain); the report's equation 7 is "
            "negative for every input and is not used."
        )
        yield assumption("shed_load_formula", with_terrain if rules.credit_terrain else without)
    widths_m = np.append(
        built.width_m, cases.new_width_m[~cases.distance_ok & (cases.barrier == 0)]
    )
    if (widths_m == rules.new_width_m).any():
        text = say(
            "Proposed barriers are assumed to have a working width of {width}, unless a site "
            "without a barrier names its own.",
            width=metres(rules.new_width_m),
        )
        yield assumption("new_barrier_width", text)


def naming_sites(sites: Table, caution: Caution) -> Message:
    """The caution's message, led by such as "Sites A, B, C, D, E and 3 more"."""
    ids = sites.frame["id"][caution.where].tolist()
    text = plural(
        "Site {sites}: {message}",
        "Sites {sites}: {message}",
        len(ids),
        sites=some_of(ids),
        message=caution.message.text,
    )
    return replace(caution.message, text=text)
