"""Says of each sub-element whether Annex 1.2a lists it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools, Floats
from railrisk.prepare.lines.railway import Railway
from railrisk.prepare.ordinance.annex import Span, Yard, list_date
from railrisk.tables.schemas.network_place import UNDER_ORDINANCE


def ordinance_columns(
    railway: Railway, spans: Sequence[Span], yards: Sequence[Yard], abroad: Bools
) -> pd.DataFrame:
    """The columns that say what the Ordinance lists.

    A sub-element is listed if any of its lines is. To say no, all of them must be known.
    `track_type` is yard where it stands for nothing but a yard's own tracks. A section of chapter 1
    stays assessed within a yard, as in the official screening (U 2).
    """
    marks = railway.marks.reset_index(drop=True)
    element, line = marks["element"].to_numpy(), marks["line"]
    section, unknown = _sections(marks, spans)
    section = section.mask(abroad[element])
    yard_name = pd.Series(None, range(len(railway)), "str")
    own_track = np.zeros(len(marks), dtype=bool)
    for yard in yards:
        within: Bools = np.asarray(shapely.contains_xy(yard.outline, *railway.xy.T))
        yard_name = yard_name.mask(pd.Series(within), yard.name)
        own_track |= within[element] & line.isin(yard.lines).to_numpy()
        unknown |= line.isin(yard.lines).to_numpy() & yard.outline.is_empty

    def any_line(chosen: Bools) -> Bools:
        return np.bincount(element, chosen, len(railway)) > 0

    in_section = section.notna().to_numpy()
    listed, doubtful = any_line(in_section | own_track), any_line(unknown) & ~abroad
    status = pd.Series(np.where(listed, "yes", "no"), dtype="str").mask(doubtful & ~listed)
    # A track without a number is a line of its own where it also runs alone.
    branches = line.isin(railway.own_marks["line"]) & marks["element"].duplicated(keep=False)
    only_yard = pd.Series(~any_line(in_section | ~own_track))
    columns = {
        UNDER_ORDINANCE: status,
        "ordinance_date": list_date(),
        "ordinance_section": _joined(section, marks),
        "ordinance_yard": yard_name,
        "other_lines": _joined(line.where((marks["numbered"] | branches) & ~in_section), marks),
        "track_type": only_yard.map({True: "yard"}),
    }
    return pd.DataFrame(columns, pd.RangeIndex(len(railway)))


def _sections(marks: pd.DataFrame, spans: Sequence[Span]) -> tuple["pd.Series[str]", Bools]:
    """For each mark its section, and whether it could lie in one without that being known."""
    section, kms = np.full(len(marks), None), official_km(marks)
    # The list knows the lines of the federal network, which go by numbers.
    unknown = ~(marks["numbered"] & marks["line"].str.fullmatch(r"[1-9]\d*")).to_numpy()
    of_line = marks.groupby("line").indices
    for span in spans:
        rows = np.array(of_line.get(span.section.line, ()), np.intp)
        section[rows[span.holds(kms[rows])]] = span.section.name
        unknown[rows] |= np.isnan(kms[rows]) | (not span.is_known)
    return pd.Series(section, dtype="str"), unknown


def official_km(marks: pd.DataFrame) -> Floats:
    """Each mark's official km, or NaN where it is only counted along the drawing."""
    return marks["km"].where(marks["km_given"]).to_numpy()


def _joined(cells: "pd.Series[str]", marks: pd.DataFrame) -> "pd.Series[str]":
    """Each sub-element's distinct cells, joined by bars."""
    pairs = pd.DataFrame({"element": marks["element"], "cell": cells}).dropna().drop_duplicates()
    joined: dict[int, str] = {}
    for element, cell in zip(pairs["element"].tolist(), pairs["cell"].tolist(), strict=True):
        joined[element] = f"{joined[element]}|{cell}" if element in joined else cell
    return pd.Series(joined, dtype="str")
