"""Annex 1.2a of the Major Accidents Ordinance, and where its sections and yards lie."""

import csv
import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from railrisk.core.arrays import Bools, Floats
from railrisk.core.resources import DATA_DIR, load_toml
from railrisk.prepare.raw.located import Located

# A yard's tracks fan out about this far beside its operating points.
_YARD_MARGIN_M = 150.0
_LINE_ENDS = {"first": -math.inf, "last": math.inf}


@dataclass(frozen=True)
class Section:
    """A row of chapter 1."""

    name: str
    line: str
    from_point: str
    to_point: str


@dataclass(frozen=True, eq=False)
class Span:
    """A section's kilometres: infinite to the end of its line, and NaN where they are unknown.

    `points` are the positions of the operating points that it is known to pass.
    """

    section: Section
    km_from: float
    km_to: float
    points: Floats

    @property
    def is_known(self) -> bool:
        return not math.isnan(self.km_from)

    def holds(self, kms: Floats) -> Bools:
        return (kms >= self.km_from) & (kms <= self.km_to)


@dataclass(frozen=True, eq=False)
class Yard:
    """A row of chapter 2. Its `outline` is empty where none of its operating points is known."""

    name: str
    lines: list[str]
    outline: BaseGeometry


def list_date() -> str:
    return str(_annex()["date"])


@cache
def sections() -> tuple[Section, ...]:
    """The sections that the Ordinance lists, in its order.

    Each is named by its line and its ends, as in 650 KLWW-DKO.
    """
    with (DATA_DIR / "ordinance" / "sections.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return tuple(Section("{line} {from_point}-{to_point}".format(**row), **row) for row in rows)


def listed_lines() -> set[str]:
    return {section.line for section in sections()}


def spans(points: Located | None) -> list[Span]:
    """A span for each section, and one more where a part of it has another line number."""
    others = [
        Section(row["section"], row["line"], row["from_point"], row["to_point"])
        for row in _annex()["other_numbers"]
    ]
    found = [_span(section, points) for section in others]
    return [*(_span(section, points) for section in sections()), *(s for s in found if s.is_known)]


def yards(points: Located | None) -> list[Yard]:
    found = []
    for name, yard in _annex()["yards"].items():
        xy = np.empty((0, 2))
        if points is not None:
            xy = points.xy[np.isin(points.texts("code"), yard["points"])]
        hull = shapely.MultiPoint(xy[~np.isnan(xy[:, 0])]).convex_hull
        found.append(Yard(name, yard["lines"], hull.buffer(_YARD_MARGIN_M)))
    return found


def _span(section: Section, points: Located | None) -> Span:
    kms, xy = np.empty(0), np.empty((0, 2))
    km_of: dict[str, float] = {}
    if points is not None:
        own = points.texts("line") == section.line
        kms, xy = points.numbers("km")[own], points.xy[own]
        for column in ("uic", "code"):
            km_of |= dict(zip(points.texts(column)[own], kms.tolist(), strict=True))
    codes = (section.from_point, section.to_point)
    # RU(641) is the point RU on line 641.
    found = [km_of.get(code, km_of.get(code.partition("(")[0], math.nan)) for code in codes]
    if found[0] == found[1]:
        found = [math.nan, math.nan]
    ends = _annex()["line_ends"].get(section.line, {})
    first, last = np.sort(
        [
            _LINE_ENDS.get(ends.get(code), km) if math.isnan(km) else km
            for code, km in zip(codes, found, strict=True)
        ]
    ).tolist()
    if math.isnan(last):
        return Span(section, math.nan, math.nan, xy[np.isin(kms, found)])
    return Span(section, first, last, xy[(kms >= first) & (kms <= last)])


def _annex() -> dict[str, Any]:
    return load_toml("ordinance/annex.toml")
