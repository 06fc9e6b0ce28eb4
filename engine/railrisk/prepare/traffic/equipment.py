"""Switches, hot-box detectors and permitted speeds."""

from collections import defaultdict

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools
from railrisk.core.text import plural, say
from railrisk.prepare.doubts import doubted, with_doubt
from railrisk.prepare.lines.job import Columns, Job
from railrisk.prepare.lines.placing import missed_points, place_points, place_sections
from railrisk.prepare.lines.unplaced import could_belong_to
from railrisk.prepare.lines.walking import Position, elements_within, walk
from railrisk.prepare.raw.located import Located
from railrisk.prepare.traffic.coverage import partly_covered
from railrisk.tables.marks import ASSUMED

# Further from every switch, it is likelier that the file ends than that the line has none.
_SWITCHLESS_M = 20_000.0


def switches(job: Job, table: Located) -> Columns:
    """The switch class (U 4.2.1), and where a switch is too near for single track (U 4.2.9)."""
    railway, settings = job.railway, job.settings
    on_main_track = table.frame.get("main_track", pd.Series(True, table.frame.index))
    table = table.take(on_main_track.fillna(True).to_numpy(dtype=bool))
    positions, doubtful = _points_on_network(job, table)
    if not positions:
        return job.columns()
    counts, near = np.zeros(len(railway), dtype=int), np.zeros(len(railway), dtype=bool)
    reach = settings.number("switch_reach_m") + 1e-3
    clearance = settings.number("single_track_clearance_m") - 1e-3
    around = [list(elements_within(railway.links, position, reach)) for position in positions]
    for position, elements in zip(positions, around, strict=True):
        counts[elements] += 1
        near[list(elements_within(railway.links, position, clearance))] = True
    covered = _covered_by_switches(job, positions, around)
    if extent := job.extent(~covered):
        job.warn(
            "switches_missing",
            say(
                "On {extent} there is no switch at all on the line, or none within {km:g} km, so "
                "the file gives no switch class. If there really are no switches, fill in the "
                "class “none”.",
                extent=extent,
                km=_SWITCHLESS_M / 1000,
            ),
            table.name,
        )
    many = counts > settings.number("few_switches_up_to")
    classes = np.select([many, counts > 0], ["many", "few"], "none")
    columns = job.columns(switch_class=classes, near_switch=near).where(covered, axis=0)
    return with_doubt(columns, ASSUMED, columns.columns, doubtful)


def _covered_by_switches(
    job: Job, positions: list[Position], around: list[list[int]]
) -> "pd.Series[bool]":
    """Where the lack of a switch is data, and does not mean that the file ends.

    A switch joins every line to the network, so a file without any on a line does not cover it.
    Tracks without a number are only parts of a drawing, and the nearest switch speaks for them.
    `around` has the sub-elements for which each switch counts.
    """
    counted = np.isin(np.arange(len(job.railway)), [at for own in around for at in own])
    marks, reached = job.railway.own_marks, np.zeros(len(job.railway), dtype=bool)
    passages = walk(job.railway.links, positions, _SWITCHLESS_M, may_reverse=True)
    reached[[passage.state // 2 for passage in passages]] = True
    has_switch = marks["line"].isin(_lines_with_switches(marks, positions, around))
    # Along a line that is drawn with gaps, the km lead across them.
    for _, own in marks[has_switch & marks["km_given"]].groupby("line")["km"]:
        apart = np.abs(own.to_numpy()[:, None] - own[counted[own.index]].to_numpy()).min(axis=1)
        reached[own.index[apart * 1000 <= _SWITCHLESS_M]] = True
    # A line that is merged into another needs a switch too.
    every = job.railway.marks
    lacking = every["numbered"] & ~every["line"].isin(every["line"][counted[every["element"]]])
    beside_lacking = np.bincount(every["element"], lacking, len(marks)) > 0
    return ((has_switch | ~marks["numbered"]) & reached & ~beside_lacking) | counted


def _lines_with_switches(
    marks: pd.DataFrame, positions: list[Position], around: list[list[int]]
) -> set[str]:
    """The lines that the file covers. A switch at a junction speaks for only one of them."""
    line = marks["line"].to_numpy()
    reached = [
        {line[position.element], *line[own]}
        for position, own in zip(positions, around, strict=True)
    ]
    alone = {name for names in reached if len(names) == 1 for name in names}
    shared = (
        line[at.element] for at, names in zip(positions, reached, strict=True) if not names & alone
    )
    return alone | set(shared)


def with_single_track(job: Job, columns: Columns, fill: object) -> Columns:
    """Adds the column `single_track`.

    Single needs one track, no parallel line and no switch nearby (U 4.2.9). Where nothing says that
    any track is single, the column is left out.
    """
    known = columns.reindex(columns=["single_track", "tracks", "near_switch"])
    columns = columns.drop(columns=list(known), errors="ignore")
    if known[["single_track", "tracks"]].isna().all(axis=None) and not fill:
        return columns
    single = known["single_track"].astype("boolean")
    one_track = single.isna() & (known["tracks"] == 1)
    has_switches = known["near_switch"].notna()
    single[one_track & has_switches] = True
    if extent := job.extent(one_track & ~has_switches & ~job.railway.merged):
        job.assume(
            "single_track_unknown",
            say(
                "The line has one track on {extent}, but without the switches it is not known "
                "where the method's single track applies. That input is left empty there.",
                extent=extent,
            ),
        )
    single[job.railway.merged | (known["tracks"] > 1) | (known["near_switch"] == 1)] = False
    unsure = doubted(columns, ASSUMED, "tracks") | doubted(columns, ASSUMED, "near_switch")
    unsure &= single.fillna(False)
    return with_doubt(columns.assign(single_track=single), ASSUMED, ["single_track"], unsure)


def detector_factors(job: Job, table: Located) -> Columns:
    """The factor for the distance since the last detector (P table 11).

    It is averaged over both directions.
    """
    positions, _ = _points_on_network(job, table)
    if not positions:
        return job.columns()
    ends = {name: km * 1000 for name, km in job.settings.table("detector_class_end_km").items()}
    factors = job.settings.table("detector_class_factor")
    in_time = np.full(2 * len(job.railway), np.inf)
    too_near = np.zeros(len(in_time), dtype=bool)
    for position in positions:
        for distance, state, _, _ in walk(job.railway.links, [position], ends["medium"]):
            if distance >= ends["too_near"]:
                in_time[state] = min(in_time[state], distance)
            elif distance >= 0:
                too_near[state] = True
    covered = ("very_good", "good", "medium")
    by_direction = np.select(
        [*(in_time <= ends[name] for name in covered), too_near],
        [factors[name] for name in (*covered, "too_near")],
        factors["poor"],
    )
    job.assume(
        "no_detector_passed",
        say(
            "A train that has passed no detector within {km:g} km on these lines counts "
            "as poorly covered (factor {poor:g}), also where it enters them from outside. "
            "Just after a detector outside the lines, the factor could be {worst:g}.",
            km=ends["medium"] / 1000,
            poor=factors["poor"],
            worst=factors["too_near"],
        ),
        table.name,
    )
    return job.columns(hfo_factor=by_direction.reshape(-1, 2).mean(axis=1))


def permitted_speeds(job: Job, table: Located, yards: pd.Index) -> Columns:
    """The highest over directions and merged lines (U 4.2.2).

    It is only assumed where one of the merged lines has no speed, since that may be faster.
    """
    is_point, covers = table.is_point(), []
    speeds, missed = np.full(len(job.railway), np.nan), np.zeros(len(is_point), dtype=bool)
    if (~is_point).any():
        sections = table.take(~is_point)
        placed = place_sections(job, sections)
        missed[~is_point] = placed.missed
        given = pd.Series(sections.numbers("permitted_speed_kmh"))
        highest = given.groupby(placed.section_of_row).max().to_numpy()
        np.fmax.at(speeds, placed.cover["element"].to_numpy(), highest[placed.cover["section"]])
        covers.append(placed.cover)
    if is_point.any():
        points = table.take(is_point)
        positions = place_points(job, points, "equipment")
        missed[is_point] = missed_points(job, points, positions)
        covers.append(from_points := _speeds_from_points(job, points, positions))
        np.fmax.at(speeds, from_points["element"].to_numpy(), from_points["speed"].to_numpy())
    columns = job.columns(permitted_speed_kmh=speeds)
    partly = partly_covered(job, pd.concat(covers), yards) & (not table.holds_everywhere)
    unsure = could_belong_to(job, table, missed) | partly
    return with_doubt(columns, ASSUMED, columns.columns, unsure)


def _speeds_from_points(job: Job, table: Located, positions: list[Position | None]) -> pd.DataFrame:
    """The speed of each element and line that lies after a point."""
    railway = job.railway
    own = railway.own_marks
    signs: dict[str, dict[float, float]] = defaultdict(dict)
    for row, position in enumerate(positions):
        if position is None:
            continue
        line, km = table.texts("line")[row], table.numbers("km")[row]
        if line not in railway.marks_by_line or np.isnan(km):
            line = own["line"].iloc[position.element]
            km = own["km"].iloc[position.element]
            km = round(km + own["rising"].iloc[position.element] * position.offset / 1000, 4)
        speed = table.numbers("permitted_speed_kmh")[row]
        signs[line][km] = max(speed, signs[line].get(km, 0.0))
    speeds = np.full(len(railway.marks), np.nan)
    for line, from_km in signs.items():
        of_line = (railway.marks["line"] == line).to_numpy()
        kms = sorted(from_km)
        values = np.array([np.nan, *(from_km[km] for km in kms)])
        speeds[of_line] = values[np.searchsorted(kms, railway.marks["km"][of_line], side="right")]
    job.assume(
        "speed_from_point",
        say(
            "A speed given at a point holds towards rising kilometres, up to the line's next point."
        ),
        table.name,
    )
    return railway.marks[["element", "line"]].assign(speed=speeds).dropna(subset="speed")


def _points_on_network(job: Job, table: Located) -> tuple[list[Position], Bools]:
    """The positions of the points on the network, and where the other points could belong.

    With none on the network, the file says nothing of it.
    """
    if (repeated := table.repeated_rows()).any():
        job.warn(
            "repeated_counted",
            plural(
                "{count} repeated row counts again. Delete it if it is there by mistake.",
                "{count:,} repeated rows count again. Delete what is there by mistake.",
                repeated.sum(),
            ),
            table.name,
        )
    found = place_points(job, table, "equipment")
    positions = [position for position in found if position is not None]
    if not positions:
        job.warn(
            "file_not_used", say("No point lies on the lines, so the file is not used."), table.name
        )
    return positions, could_belong_to(job, table, missed_points(job, table, found))
