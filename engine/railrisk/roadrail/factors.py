"""The risk factors of tables 14 to 31. f8 is in `position`."""

from typing import Any

import numpy as np

from railrisk.core.arrays import Floats, Ints
from railrisk.core.resources import load_toml
from railrisk.tables import Table
from railrisk.tables.schemas.sites import BARRIERS, DANGEROUS_GOODS, TERRAINS, TRAIN_TYPES

# A value this close to a boundary is on it: 0.05 * 3 is not above 0.15.
TOLERANCE = 1e-9
FACTORS = (*(f"f{number}" for number in range(1, 14)), "f14_g")


def factor_table(name: str) -> dict[str, Any]:
    table: dict[str, Any] = load_toml("roadrail/factors.toml")[name]
    return table


def traffic_factors(sites: Table) -> dict[str, Floats]:
    """The factors that no remedy changes. They mean nothing where R_G does not apply."""
    f2 = _train_speed_factor(sites)
    return {
        **{name: _by_class(name, sites) for name in ("f1", "f5", "f6", "f7", "f10", "f13")},
        **{name: _by_word(name, sites) for name in ("f4", "f11")},
        "f2": f2,
        "f3": _dangerous_goods_factor(sites, f2),
    }


def class_of(name: str, values: Floats) -> Ints:
    """The column of a factor's table that each value falls in."""
    return np.searchsorted(np.array(factor_table(name)["up_to"]), values - TOLERANCE)


def barrier_factor(barrier: Ints, heavy_class: Ints) -> Floats:
    """f9, by position in `BARRIERS` and f6's class."""
    rows = factor_table("f9")["rows"]
    return np.array([rows[name] for name in BARRIERS], dtype=np.float64)[barrier, heavy_class]


def terrain_factors() -> Floats:
    """f12 of each of `TERRAINS`."""
    return np.array([factor_table("f12")["value"][name] for name in TERRAINS], dtype=np.float64)


def _by_class(name: str, sites: Table) -> Floats:
    table = factor_table(name)
    values = np.array(table["value"], dtype=np.float64)
    return values[class_of(name, sites.numbers(table["column"]))]


def _by_word(name: str, sites: Table) -> Floats:
    table = factor_table(name)
    values = np.array(list(table["value"].values()), dtype=np.float64)
    return values[sites.codes(table["column"], tuple(table["value"]))]


def train_speed_factors() -> Floats:
    """f2, by position in `TRAIN_TYPES` and class of speed."""
    table = factor_table("f2")
    rows = {kind: np.array(table[kind], dtype=np.float64) for kind in ("locomotive", "light")}
    rows["mixed"] = (rows["locomotive"] + rows["light"]) / 2
    return np.array([rows[kind] for kind in TRAIN_TYPES], dtype=np.float64)


def dangerous_goods_factors(f2: Floats) -> Floats:
    """f3 at these values of f2, for each of `DANGEROUS_GOODS`."""
    table = factor_table("f3")
    # An unacceptable section has no row: the highest one gives a lower bound.
    rows = table["rows"] | {"unacceptable": table["rows"]["upper_transition"]}
    by_goods = [np.interp(f2, table["f2"], rows[goods]) for goods in DANGEROUS_GOODS]
    return np.array(by_goods, dtype=np.float64)


def _train_speed_factor(sites: Table) -> Floats:
    speed = class_of("f2", sites.numbers(factor_table("f2")["column"]))
    return train_speed_factors()[sites.codes("train_type", TRAIN_TYPES), speed]


def _dangerous_goods_factor(sites: Table, f2: Floats) -> Floats:
    goods = sites.codes(factor_table("f3")["column"], DANGEROUS_GOODS)
    # The highest row is also assumed where the rating is not known.
    goods = np.where(goods < 0, DANGEROUS_GOODS.index("upper_transition"), goods)
    return dangerous_goods_factors(f2)[goods, np.arange(len(f2))]
