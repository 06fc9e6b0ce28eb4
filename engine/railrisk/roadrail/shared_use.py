"""Which two uses may share the space between road and rail: the draft's table 1, clause 14."""

from functools import cache

import pandas as pd

from railrisk.core.resources import DATA_DIR, load_toml
from railrisk.core.text import Text, joined, say

_POSSIBLE = "+"


@cache
def shared_use_table() -> pd.DataFrame:
    """The table of shared use as printed.

    A + is possible, +4 is possible under the fourth condition, and an empty cell is not listed.
    """
    path = DATA_DIR / "roadrail" / "shared_use.csv"
    return pd.read_csv(path, index_col=0, dtype="str", keep_default_na=False)


def use_labels() -> dict[str, Text]:
    labels = load_toml("roadrail/guidance.toml")["shared_use"]["labels"]
    return {use: Text(label) for use, label in labels.items()}


def conditions() -> list[Text]:
    return [Text(text) for text in load_toml("roadrail/guidance.toml")["shared_use"]["conditions"]]


def may_share(first: str, second: str) -> Text:
    """The table has one pair in only one of its two cells, which is enough.

    >>> may_share("safety_distance", "road_upkeep")
    'They may share space on one condition. Staff must be protected while they work.'
    """
    table = shared_use_table()
    mark = str(table.loc[first, second] or table.loc[second, first])
    if not mark:
        return say("The draft does not list these two as sharing space.")
    if mark == _POSSIBLE:
        return say("They may share space.")
    return joined([say("They may share space on one condition."), conditions()[int(mark) - 1]])
