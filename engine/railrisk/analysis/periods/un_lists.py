"""The tonnes of each screening as the other's lists of UN numbers would weigh them (U 4.2.4)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.tables.schemas.network import PERSONNEL_SUBSTANCES
from railrisk.tables.schemas.network_lists import LIST_FACTORS, has_new_lists

COLUMNS = ("prepared_edition", *LIST_FACTORS.values())
_TONNES = [f"{name}_t" for name in PERSONNEL_SUBSTANCES]


@dataclass(frozen=True, eq=False)
class Reweighed:
    """The tonnes of two networks, weighted again.

    `old` and `new` have the columns of tonnes by the lists of the other side.

    The lists' effect is `separated` in some pieces. In others the tonnes differ, and it is
    `mixed_in`, or the tables do not say by which lists they were weighted: `unstated`.
    """

    old: pd.DataFrame
    new: pd.DataFrame
    separated: Bools
    mixed_in: Bools
    unstated: Bools


def reweighed(old: pd.DataFrame, new: pd.DataFrame, editions: tuple[int, int]) -> Reweighed:
    """The tonnes of the same pieces in both networks, each by the other's lists of goods.

    A piece that names no edition goes by that of `editions`.
    """
    lists = [
        has_new_lists(side["prepared_edition"].fillna(edition).to_numpy())
        for side, edition in zip((old, new), editions, strict=True)
    ]
    differ = lists[0] != lists[1]
    at_hand = (old[list(COLUMNS[1:])].notna() | new[list(COLUMNS[1:])].notna()).any(axis=1)
    other_tonnes = (old[_TONNES] != new[_TONNES]).any(axis=1).to_numpy()
    unstated = (old["prepared_edition"].isna() | new["prepared_edition"].isna()).to_numpy()
    return Reweighed(
        _by_other_lists(old, new, differ),
        _by_other_lists(new, old, differ),
        separated=differ & at_hand.to_numpy(),
        mixed_in=differ & ~at_hand.to_numpy() & other_tonnes,
        unstated=~differ & unstated & other_tonnes,
    )


def _by_other_lists(own: pd.DataFrame, other: pd.DataFrame, differ: Bools) -> pd.DataFrame:
    """The tonnes of `own`, weighted by the lists of `other`.

    Where only the other side knows its goods, both are taken to carry the same mix.
    """
    columns: dict[str, Floats] = {}
    for substance, name in LIST_FACTORS.items():
        tonnes = f"{substance}_t"
        factor = own[name].fillna(1 / other[name].where(other[name] > 0)).fillna(1.0)
        # Goods that count for nothing in these lists left no tonnes here to scale.
        vanished = (own[tonnes] == 0) & (other[name] == 0)
        weighed = (own[tonnes] * factor).mask(vanished, other[tonnes])
        columns[tonnes] = weighed.where(differ, own[tonnes]).to_numpy()
    pure = (own["un1017_share"] * own["chlorine_t"]).to_numpy()
    share = np.divide(pure, columns["chlorine_t"], out=0 * pure, where=columns["chlorine_t"] > 0)
    share = np.where(differ, share.clip(max=1), own["un1017_share"])
    return pd.DataFrame(columns | {"un1017_share": share})
