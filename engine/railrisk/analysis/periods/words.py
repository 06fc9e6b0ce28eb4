"""A comparison of two screenings in sentences."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from railrisk.analysis.comparison import BETTER, SAME, UNDECIDED, WORSE
from railrisk.analysis.periods.causes import FACTORS, LABELS, METHOD, UN_LISTS
from railrisk.analysis.periods.outcomes import ABSENT, BETTER_IF, NEW
from railrisk.core.formatting import kilometres, rounded
from railrisk.core.text import Text, joined, say
from railrisk.screening.criteria import NO_DATA, OUTSIDE, STATUS_LABELS, Criteria
from railrisk.screening.verdicts import (
    RISK_LABELS,
    condition_sentence,
    segment_titles,
    status_and_ratio,
)

SIDE_LABELS = {**STATUS_LABELS, ABSENT: say("Not in the network")}
HOW_TO_READ = say(
    "Each segment is compared with the same track in the earlier network. The factors multiply to "
    "the change of its ratio. Surroundings are people and passengers, or waters, soil and wells."
)
OWN_SEGMENTS = say(
    "In the table of kilometres, each network is rated on its own segments, so the totals are "
    "those of the two screenings."
)
# A factor closer to 1 than this is left out of a sentence.
NOTICEABLE = 0.005
Row = Mapping[Any, Any]


def rating_then_or_now(row: Row, side: str, criteria: Criteria) -> Text:
    """The rating in words on one `side`, old or new, from a row of the changes."""
    if (status := row[f"{side}_status"]) == ABSENT:
        return SIDE_LABELS[ABSENT]
    return status_and_ratio(status, row[f"{side}_ratio"], row[f"{side}_lacks"], criteria)


def changes_in_words(changes: pd.DataFrame, criteria: tuple[Criteria, Criteria]) -> pd.DataFrame:
    """The segment with its `title`, its `old` and `new` rating and `why`, in the reader's words."""
    rows = changes.to_dict("records")
    return changes[["segment", "old_status", "new_status"]].assign(
        title=segment_titles(changes),
        old=[str(rating_then_or_now(row, "old", criteria[0])) for row in rows],
        new=[str(rating_then_or_now(row, "new", criteria[1])) for row in rows],
        why=[str(why(row)) for row in rows],
    )


def place_sentence(row: Row, criteria: tuple[Criteria, Criteria]) -> Text:
    """The two ratings of a segment, why they differ, and what that rests on."""
    ratings = say(
        "{risk}: here it was “{was}” and is now “{now}”.",
        risk=RISK_LABELS[criteria[1].indicator],
        was=rating_then_or_now(row, "old", criteria[0]),
        now=rating_then_or_now(row, "new", criteria[1]),
    )
    rests_on = "" if row["new_lacks"] else condition_sentence(row["new_depends_on"])
    return joined([ratings, rests_on, why(row)])


def why(row: Row) -> Text:
    """The reason for a change, with the factor of each of its causes."""
    statuses = {row["old_status"], row["new_status"]}
    if row["change"] == NEW:
        return say("The earlier network lacks this track.")
    if OUTSIDE in statuses:
        return say("Tunnels and yards are outside the method, so nothing is compared.")
    if NO_DATA in statuses:
        return say("Data are lacking, so this counts as neither better nor worse.")
    if row["old_lacks"] or row["new_lacks"]:
        bounds = say("Data are lacking, so the true change may differ. From the data at hand:")
        return joined([bounds, _change(row)])
    return _change(row)


def _change(row: Row) -> Text:
    old, new = row["old_ratio"], row["new_ratio"]
    if not (old and new):
        if old == new:
            return say("No change.")
        cause = LABELS[row["main_cause"]]
        if new:
            return say("Up from 0. Main cause: {cause}.", cause=cause)
        return say("Down to 0. Main cause: {cause}.", cause=cause)
    factors = {row[f"cause_{name}"]: row[f"factor_{name}"] for name in FACTORS if name != METHOD}
    factors[UN_LISTS] = 1.0 if math.isnan(lists := row[f"factor_{UN_LISTS}"]) else lists
    factors[METHOD] = row[f"factor_{METHOD}"] / factors[UN_LISTS]
    # Those that push the way of the whole come first.
    told = sorted(factors.items(), key=lambda item: item[1], reverse=new > old)
    causes = joined(
        (joined([LABELS[name], times(own)]) for name, own in told if abs(own - 1) >= NOTICEABLE),
        ", ",
    )
    if not causes:
        return say("No change.") if not row["main_cause"] else say("Hardly any change.")
    if abs(new / old - 1) < NOTICEABLE:
        return say("About the same: {causes}.", causes=causes)
    if new > old:
        return say("Up by a factor of {factor}: {causes}.", factor=times(new / old), causes=causes)
    return say(
        "Down to {factor} times the earlier ratio: {causes}.",
        factor=times(new / old),
        causes=causes,
    )


def times(factor: float) -> Text:
    """
    >>> times(2.34), times(1.043), times(0.966)
    ('2.3', '1.04', '0.97')
    """
    return rounded(factor, 3 if 1 < factor < 1.15 else 2)


def network_sentence(risk: Text, km: Mapping[str, float], risky_new_km: float) -> Text:
    """The change of one risk on the whole network, in words.

    It takes the kilometres by outcome, and those of new track that are not acceptable.
    """
    worse, better = kilometres(km[WORSE]), kilometres(km[BETTER])
    if km[WORSE] or km[BETTER]:
        first = say(
            "{risk}: the rating is worse on {worse} and better on {better}.",
            risk=risk,
            worse=worse,
            better=better,
        )
    elif km[BETTER_IF] or km[UNDECIDED] or not km[SAME]:
        first = say("{risk}: no rating is known to be better or worse.", risk=risk)
    else:
        first = say("{risk}: no rating changes.", risk=risk)
    more = {
        BETTER_IF: say(
            "On a further {length} it is better only if assumptions hold.",
            length=kilometres(km[BETTER_IF]),
        ),
        UNDECIDED: say(
            "On {length} it cannot be compared, for lack of data or because of a tunnel or yard.",
            length=kilometres(km[UNDECIDED]),
        ),
    }
    new = say(
        "New track lies in the transition area or above on {length}.",
        length=kilometres(risky_new_km),
    )
    others = (text for outcome, text in more.items() if km[outcome])
    return joined([first, *others, new if risky_new_km else ""])
