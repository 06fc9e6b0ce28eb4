"""Whether a rating has become better or worse, as far as the data of both screenings show."""

from typing import Any

import numpy as np
import pandas as pd

from railrisk.analysis.comparison import BETTER, SAME, UNDECIDED, WORSE
from railrisk.screening.criteria import NO_DATA, NOT_ASSESSED, OUTSIDE, RATINGS

# The rating and the status of track that a network does not have.
ABSENT = "absent"
BETTER_IF, NEW, DROPPED = "better_if", "new", "dropped"
OUTCOMES = (WORSE, BETTER, BETTER_IF, UNDECIDED, SAME, NEW, DROPPED)
RATED_COLUMNS = ("rating", "ratio", "status", "lacks", "rating_high", "ratio_high", "depends_on")
_OF_ABSENT = {"rating": ABSENT, "status": ABSENT, "rating_high": ABSENT}
_OF_OUTSIDE = {"rating": NOT_ASSESSED, "status": OUTSIDE, "rating_high": NOT_ASSESSED}


def rated_rows(
    segments: pd.DataFrame, positions: np.ndarray, outside: np.ndarray | bool = False
) -> pd.DataFrame:
    """The `RATED_COLUMNS` of these segments. Position -1 is absent, and `outside` a tunnel."""
    words = {name: "str" for name in RATED_COLUMNS if not name.startswith("ratio")}
    rows = segments[list(RATED_COLUMNS)].astype(words).reindex(positions).reset_index(drop=True)
    rows = rows.fillna(_OF_ABSENT | {"lacks": "", "depends_on": ""})
    tunnel = (positions >= 0) & outside
    return rows.assign(
        **{name: rows[name].mask(tunnel, word) for name, word in _OF_OUTSIDE.items()}
    )


def outcomes(old: pd.DataFrame, new: pd.DataFrame) -> "pd.Series[str]":
    """One of `OUTCOMES` for each pair of `rated_rows`.

    A rating that lacks data is a lower bound. It is known to be the better of two only if it still
    is at its worst, and to be the same only if it cannot be worse. An improvement that an
    assumption could undo is `better_if`.
    """
    was, was_high, now, now_high = (
        pd.Index(RATINGS).get_indexer(pd.Index(side[name]))
        for side in (old, new)
        for name in ("rating", "rating_high")
    )
    rated = (was >= 0) & (now >= 0)
    cases: dict[str, Any] = {
        NEW: old["status"] == ABSENT,
        DROPPED: new["status"] == ABSENT,
        SAME: (old["rating"] == new["rating"]) & (rated | (old["status"] == new["status"])),
        BETTER: rated & (now_high < was),
        BETTER_IF: rated & (now < was) & (new["lacks"] == ""),
        WORSE: rated & (now > was) & ((old["lacks"] == "") | (was_high < now)),
    }
    is_open = ((old["lacks"] != "") & (was_high > was)) | ((new["lacks"] != "") & (now_high > now))
    cases[SAME] &= (new["status"] != NO_DATA) & ~(rated & (was > 0) & is_open)
    return pd.Series(np.select(list(cases.values()), list(cases), UNDECIDED), dtype="str")
