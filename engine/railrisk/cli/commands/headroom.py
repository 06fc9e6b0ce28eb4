from typing import Annotated

import typer

from railrisk.analysis.headroom import DEFAULT_RING, DEFAULT_WANTED, capacity_sentence
from railrisk.api.workshop import solve_headroom
from railrisk.cli.options import (
    EditionOption,
    NetworkArgument,
    OutFolder,
    SetOption,
    assignments,
    deliver,
)
from railrisk.core.formatting import spelt
from railrisk.core.text import plural, say
from railrisk.parameters.settings import Settings
from railrisk.screening.coverage import COMPLETE
from railrisk.screening.criteria import OUTSIDE, RATING_LABELS, RATINGS, STATUS_LABELS


def command(
    network: NetworkArgument,
    out: OutFolder,
    rings: Annotated[
        list[int] | None,
        typer.Option(
            "--ring",
            help=say(
                "The ring to add residents to, by its outer radius: 50, 250, 500 or 2500. Repeat "
                "it for several. Default: {ring}.",
                ring=DEFAULT_RING,
            ),
        ),
    ] = None,
    wanted: Annotated[
        str,
        typer.Option(
            "--wanted",
            help=say(
                "The rating that the speed must reach: acceptable, lower_transition or "
                "upper_transition."
            ),
        ),
    ] = DEFAULT_WANTED,
    mix: Annotated[
        str | None,
        typer.Option(
            "--mix",
            help=say(
                "The proportions of the substances in the capacity, which needs no tonnes. "
                "Default: {mix}, the national mix of 2010.",
                mix=",".join(f"{name}={part:g}" for name, part in Settings().table("mix").items()),
            ),
        ),
    ] = None,
    edition: EditionOption = None,
    changes: SetOption = None,
) -> None:
    """Calculate each segment's room for more tonnes and residents, and its highest speed."""
    result = solve_headroom(
        network,
        rings=rings or [DEFAULT_RING],
        wanted=wanted,
        mix=None if mix is None else assignments(mix.split(","), "--mix"),
        edition=edition,
        parameters=assignments(changes),
    )
    table = result.segments
    inside, complete = table["length_m"] > 0, table["coverage"] == COMPLETE
    known = inside & complete
    counts = {
        say("Already unacceptable, so without headroom"): table["rating"] == RATINGS[-1],
        say("Rated worse with twice the tonnes"): table["tonnes_factor"] < 2,
        say("Worse than {wanted} at any speed", wanted=RATING_LABELS[wanted]): known
        & table["highest_speed_kmh"].isna(),
        say("Headroom unknown, for lack of data"): ~complete,
        STATUS_LABELS[OUTSIDE]: ~inside,
    }
    heading = plural(
        "Headroom in the risk to people, edition {edition}: known for {known:,} of {count} segment",
        "Headroom in the risk to people, edition {edition}: known for {known:,} of {count:,} "
        "segments",
        len(table),
        edition=result.provenance.settings.edition,
        known=known.sum(),
    )
    lines = [
        str(heading),
        *(f"  {label:<44}{spelt(found.sum(), ','):>7}" for label, found in counts.items()),
    ]
    if (capacity := table["mix_t_acceptable"]).notna().any():
        least = table.iloc[int(capacity.argmin())].to_dict()
        place = say("Lowest capacity: {place}.", place=least["segment"])
        lines.append(f"{place} {capacity_sentence(least)}")
    if unknown := (inside & capacity.isna()).sum():
        lacking = plural(
            "The capacity of {count} segment is unknown, as data on people are lacking.",
            "The capacity of {count:,} segments is unknown, as data on people are lacking.",
            unknown,
        )
        lines.append(str(lacking))
    contents = {"headroom.csv": result.provenance.stamp(table)}
    deliver(out, contents, result.provenance, "\n".join(lines))
