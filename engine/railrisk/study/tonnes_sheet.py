"""Gives a sheet for the tonnes of each section of a network, and takes it back."""

from dataclasses import replace

import numpy as np
import pandas as pd

from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import plural, say, some_of
from railrisk.files import TableSource, load_table
from railrisk.prepare.ordinance.annex import sections
from railrisk.tables import Findings, Table, check
from railrisk.tables.doubts import as_given
from railrisk.tables.marks import ASSUMED, INCOMPLETE, marked, names_in, with_mark
from railrisk.tables.schemas.network import NETWORK, within_method
from railrisk.tables.schemas.network_place import FREIGHT
from railrisk.tables.schemas.tonnes_sheet import SHARE, SHEET_TONNES, TONNES_SHEET

FROM_SHEET = "tonnes_from_sheet"
_PASSED_OVER = "sheet_rows_passed_over"


def tonnes_sheet(network: Table) -> pd.DataFrame:
    """A row to fill in for each listed section, and then for each other line that is assessed."""
    frame, passing = network.frame, _passing(network)
    listed = passing.isin([section.name for section in sections()])
    passing = passing[listed | within_method(frame)[passing.index]]
    rows = frame.reindex(columns=["name", "line", "km", "length_m", FREIGHT]).iloc[passing.index]
    # Beside another line, the freight is that of both.
    rows[FREIGHT] = rows[FREIGHT].mask(passing.index.duplicated(keep=False))
    grouped = rows.groupby(passing.to_numpy())
    sheet = pd.DataFrame(
        {
            "name": grouped["name"].agg(from_first_to_last),
            "length_km": (grouped["length_m"].sum() / 1000).round(1),
            FREIGHT: grouped[FREIGHT].median().round(),
        }
    )
    first = [section.name for section in sections() if section.name in sheet.index]
    others = sorted(set(sheet.index) - set(first), key=lambda line: line.zfill(12))
    sheet = sheet.loc[[*first, *others]].rename_axis("section").reset_index()
    return sheet.assign(**dict.fromkeys([*SHEET_TONNES, SHARE], np.nan))


def with_tonnes_sheet(network: Table, source: TableSource) -> Table:
    """The network with the tonnes of a filled-in sheet.

    Sections that share a place add up (U 4.1). An empty cell replaces nothing.
    """
    network = check(network, NETWORK)
    passing = _passing(network)
    sheet = _filled_sheet(source, set(passing))
    cells = sheet.given.set_index("section").reindex(columns=[*SHEET_TONNES, SHARE]).astype(float)
    filled = cells.index[cells[SHEET_TONNES].notna().any(axis=1)]
    if not passing.isin(filled).any():
        message = say("The sheet gives no tonnes for any section of this network.")
        remedy = say("Fill in the sheet of this network, with 0 where nothing is carried.")
        raise InputError(Problem(message, remedy, sheet.source.name))
    values = cells.reindex(passing).set_axis(passing.index)
    given = flag_as_marks(network.given)
    for name in SHEET_TONNES:
        given = _with_sum(given, name, values, passing)
    kept = [m for m in network.reading_messages if m.code not in (FROM_SHEET, _PASSED_OVER)]
    told = [*sheet.reading_messages, *_told(sheet, filled, passing)]
    messages = tuple(dict.fromkeys([*kept, *told]))
    return check(replace(network, given=given, reading_messages=messages), NETWORK)


def lines_passing(network: Table) -> "pd.Series[str]":
    """The numbers of all the lines that each row stands for, joined by bars."""
    line_of = {section.name: section.line for section in sections()}
    cells = _passing_cells(network)
    lines = {cell: {line_of.get(name, name) for name in names_in(cell)} for cell in cells.unique()}
    return cells.map({cell: "|".join(sorted(own)) for cell, own in lines.items()})


def _passing_cells(network: Table) -> "pd.Series[str]":
    cells = network.frame.reindex(columns=["ordinance_section", "other_lines", "line"])
    section, others, line = (column.astype("str").fillna("") for _, column in cells.items())
    return (section + "|" + others).where((section + others) != "", line)


def _passing(network: Table) -> "pd.Series[str]":
    """The sections and other lines of each row, or else its own line, by the row's position."""
    each = _passing_cells(network).reset_index(drop=True).str.split("|").explode().str.strip()
    return each[each != ""].astype("str")


def from_first_to_last(names: "pd.Series[str]") -> str:
    """The places at both ends of a section, from the names of its sub-elements."""
    places = [place for name in names.dropna().unique() for place in name.split(" – ")]
    return " – ".join(dict.fromkeys(places[:1] + places[-1:]))


def _filled_sheet(source: TableSource, of_network: set[str]) -> Table:
    """A sheet of the whole country also serves for a part of it, but a misspelt row is refused."""
    known = of_network | {section.name for section in sections()}

    def known_sections(frame: pd.DataFrame, findings: Findings) -> None:
        if "section" in frame:
            names = frame["section"] = frame["section"].str.removesuffix(".0")
            is_line = names.str.fullmatch(r"U?\d+").eq(True)
            findings.refuse_rows(
                names.notna() & ~names.isin(known) & ~is_line,
                "section",
                lambda row: say("'{cell}' is not a section of the list.", cell=names.iloc[row]),
                say("Write it as the empty sheet has it, such as 650 KLWW-DKO."),
            )

    return load_table(source, replace(TONNES_SHEET, rules=(known_sections,)))


def flag_as_marks(given: pd.DataFrame) -> pd.DataFrame:
    """The table with the flag `tonnes_incomplete` turned into marks.

    `tonnes_incomplete` speaks of all substances, and a sheet may complete only some.
    """
    if "tonnes_incomplete" not in given:
        return given
    flagged = given["tonnes_incomplete"].eq(True).fillna(False).to_numpy(dtype=bool)
    for name in given.columns.intersection(SHEET_TONNES):
        given = with_mark(given, INCOMPLETE, [name], flagged & given[name].notna().to_numpy())
    return given.drop(columns="tonnes_incomplete")


def _with_sum(
    given: pd.DataFrame, name: str, values: pd.DataFrame, passing: "pd.Series[str]"
) -> pd.DataFrame:
    """`given` with the sum of the sheet's `values` for the sections that pass each row.

    A sum that lacks a section is incomplete. It lowers an earlier figure only where that was
    incomplete too, and the sheet corrects a section downwards. An earlier complete figure stays
    complete unless a section may have grown.
    """

    def by_row(cells: "pd.Series[float] | pd.Series[bool]") -> np.ndarray:
        sums = cells.groupby(level=0).sum(min_count=1)
        return sums.reindex(range(len(given))).to_numpy(np.float64)

    tonnes, partial = by_row(values[name]), by_row(values[name].isna()) > 0
    before = given.reindex(columns=[name])[name].to_numpy(np.float64)
    # A section's own earlier tonnes show where it runs alone.
    alone = passing[~passing.index.duplicated(keep=False)]
    own_before = passing.map(pd.Series(before[alone.index]).groupby(alone.to_numpy()).min())
    grown = by_row(values[name].notna() & ~(values[name] <= own_before)) > 0
    corrected = (by_row(values[name] < own_before) > 0) & marked(given, INCOMPLETE, name)
    stands = partial & (before >= tonnes) & ~corrected
    rows = ~np.isnan(tonnes) & ~stands
    given = as_given(given, [name], rows).assign(**{name: np.where(rows, tonnes, before)})
    given = with_mark(given, INCOMPLETE, [name], partial & (rows | (stands & grown)))
    if name != "chlorine_t":
        return given
    share = by_row(values[SHARE] * values[name]) / np.where(tonnes > 0, tonnes, 1.0)
    lacking = by_row(values[SHARE].isna() & (values[name] > 0)) > 0
    earlier = given.reindex(columns=[SHARE])[SHARE].to_numpy(np.float64)
    share = np.where(rows, np.where(tonnes > 0, share.clip(max=1), 0.0), earlier)
    given = as_given(given, [SHARE], rows).assign(**{SHARE: share})
    return with_mark(given, ASSUMED, [SHARE], rows & lacking & ~np.isnan(share))


def _told(sheet: Table, filled: pd.Index, passing: "pd.Series[str]") -> list[Message]:
    names = passing.unique()
    text = say(
        "The tonnes of {filled:,} of the network's {count:,} sections and lines come from this "
        "sheet.",
        filled=filled.isin(names).sum(),
        count=len(names),
    )
    told = [assumption(FROM_SHEET, text)]
    if len(others := filled[~filled.isin(names)]):
        text = plural(
            "{count} row is not used, since the network does not have it: {sections}.",
            "{count:,} rows are not used, since the network does not have them: {sections}.",
            len(others),
            sections=some_of(others),
        )
        # The number of a listed line is likely meant for one of its sections.
        unclear = others.isin([name.partition(" ")[0] for name in names]).any()
        told.append((warning if unclear else assumption)(_PASSED_OVER, text))
    return [message.about(sheet.source.name) for message in told]
