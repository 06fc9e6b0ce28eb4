"""All the values that the inputs of found sites may have."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.resources import load_toml
from railrisk.tables import Column
from railrisk.tables.schemas.common import numbers_or_empty
from railrisk.tables.schemas.found_sites import SEPARATOR, cells_of, least, range_columns
from railrisk.tables.schemas.sites import BARRIERS, OPEN_INPUTS, RISK_COLUMNS

INPUTS = {column.name: column for column in OPEN_INPUTS}


@dataclass(frozen=True, eq=False)
class Ranges:
    """The possible inputs of each site.

    A number lies from `low` to `high`, and a word is one of those marked `possible`.

    The distance is that of the governing cross-section. Others lie up to `farthest_m` away.
    """

    low: Mapping[str, Floats]
    high: Mapping[str, Floats]
    possible: Mapping[str, Bools]
    farthest_m: Floats
    f14_g: Floats
    f14_snf: Floats

    @classmethod
    def of(cls, frame: pd.DataFrame, own: pd.DataFrame) -> "Ranges":
        """The ranges of the found sites' inputs.

        An own value wins. Without a range either, all that the column takes is possible.
        """
        frame = _without_refuted(frame, own)
        low, high, possible = {}, {}, {}
        for name, column in INPUTS.items():
            stored = [cells_of(frame, bound) for bound in range_columns(column)]
            if column.kind == "word":
                possible[name] = _marks(own[name].fillna(stored[0]), column)
                continue
            ends = (least(column), column.maximum)
            low[name], high[name] = (
                own[name].fillna(cells).fillna(end).to_numpy(dtype=np.float64).clip(*ends)
                for cells, end in zip(stored, ends, strict=True)
            )
        measured = own["distance_m"].notna().to_numpy()
        farthest_m = np.where(measured, np.nan, numbers_or_empty(frame, "farthest_distance_m"))
        special = (numbers_or_empty(frame, name) for name in ("f14_g", "f14_snf"))
        return cls(low, high, possible, np.fmax(farthest_m, high["distance_m"]), *special)

    def __len__(self) -> int:
        return len(self.farthest_m)

    def __getitem__(self, rows: Bools | Ints) -> "Ranges":
        return Ranges(
            {name: values[rows] for name, values in self.low.items()},
            {name: values[rows] for name, values in self.high.items()},
            {name: marks[rows] for name, marks in self.possible.items()},
            self.farthest_m[rows],
            self.f14_g[rows],
            self.f14_snf[rows],
        )

    def may_be(self, name: str, *words: str) -> Bools:
        positions = [INPUTS[name].choices.index(word) for word in words]
        return np.asarray(self.possible[name][:, positions].any(axis=1))

    def must_be(self, name: str, *words: str) -> Bools:
        return ~self.may_be(name, *(word for word in INPUTS[name].choices if word not in words))

    def first(self, name: str) -> Ints:
        """The position of the first possible word."""
        return np.asarray(self.possible[name].argmax(axis=1))

    def last(self, name: str) -> Ints:
        marks = self.possible[name]
        return np.asarray(marks.shape[1] - 1 - marks[:, ::-1].argmax(axis=1))

    def risk_value_applies(self, surely: bool) -> Bools:
        """Whether R_G applies whatever the inputs are, or else for some of them."""
        scope = load_toml("roadrail/factors.toml")["scope"]
        speeds, is_one_of = (self.low, self.must_be) if surely else (self.high, self.may_be)
        return np.asarray(
            is_one_of("road_type", *scope["road_types"])
            & is_one_of("rail_operation", "railway")
            & (speeds["rail_speed_kmh"] > scope["rail_above_kmh"])
            & (speeds["road_speed_kmh"] > scope["road_above_kmh"])
        )

    def unknowns(self) -> pd.DataFrame:
        """Marks the inputs that are not exact, and that the site's case may need."""
        railway, applies = self.may_be("rail_operation", "railway"), self.risk_value_applies(False)
        needed = {
            "rail_speed_kmh": railway,
            "road_speed_kmh": applies,
            "road_above_rail_m": self.may_be("road_type", "farm_road", "road", "motorway")
            | (self.may_be("road_type", "parking") & railway),
            "working_width_m": self.may_be("barrier", *BARRIERS[1:]),
            **{column.name: applies for column in RISK_COLUMNS},
        }
        return pd.DataFrame({name: self._varies(name) & needed.get(name, True) for name in INPUTS})

    def at_best(self, name: str) -> "Ranges":
        """The ranges with this one input known, and as favourable as it can be."""
        if name == "distance_m":
            far_m = self.high[name]
            return replace(self, low={**self.low, name: far_m}, farthest_m=far_m)
        if name in self.low:
            return replace(self, high={**self.high, name: self.low[name]})
        last_is_best = name in ("barrier", "terrain", "rail_operation")
        chosen = self.last(name) if last_is_best else self.first(name)
        marks = chosen[:, None] == np.arange(len(INPUTS[name].choices))
        known = replace(self, possible={**self.possible, name: marks})
        return known.at_best("working_width_m") if name == "barrier" else known

    def values(self) -> pd.DataFrame:
        """The inputs that are exact."""
        columns = {
            name: pd.Series(
                self.low[name] if name in self.low else np.array(column.choices)[self.first(name)]
            )
            for name, column in INPUTS.items()
        }
        return pd.DataFrame({name: c.mask(self._varies(name)) for name, c in columns.items()})

    def _varies(self, name: str) -> Bools:
        if name in self.possible:
            return np.asarray(self.possible[name].sum(axis=1) > 1)
        return self.low[name] < (self.farthest_m if name == "distance_m" else self.high[name])


def _without_refuted(frame: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """The sites without the bounds that the user's road type refutes.

    Where the user's road type is none that the map allowed, its class bounds nothing.
    """
    column = INPUTS["road_type"]
    allowed = _marks(cells_of(frame, range_columns(column)[0]), column)
    refuted = ~(allowed & _marks(own["road_type"], column)).any(axis=1)
    if not refuted.any():
        return frame
    slowest, fastest = (numbers_or_empty(frame, f"{end}_road_speed_kmh") for end in ("min", "max"))
    return frame.assign(
        max_road_speed_kmh=np.where(refuted & (slowest < fastest), np.nan, fastest),
        min_distance_m=np.where(refuted, np.nan, numbers_or_empty(frame, "min_distance_m")),
    )


def _marks(cells: "pd.Series[str]", column: Column) -> Bools:
    codes, texts = pd.factorize(cells)
    rows = [[word in text.split(SEPARATOR) for word in column.choices] for text in texts]
    return np.array([*rows, [True] * len(column.choices)], dtype=np.bool_)[codes]
