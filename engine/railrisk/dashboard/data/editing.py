"""The list of problems and the table of rows, both of which can be edited."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.column_config import NumberColumn, TextColumn

from railrisk.core.errors import InputError, Problem
from railrisk.core.languages import spoken
from railrisk.core.text import Text, joined, plural, say, tr
from railrisk.dashboard.data import work as drafts
from railrisk.dashboard.data.draft import Draft
from railrisk.dashboard.data.work import Work
from railrisk.dashboard.text import escaped, show_error
from railrisk.tables.cells import as_text

SEARCH_KEY = "data:search"
SHOWN_ROWS = 200
# From this height on, a table wraps its text.
TWO_LINES = 66


@dataclass
class _Sitting:
    """One sitting at the rows' editor.

    The editor keeps its edits apart from the draft that it `started` with. So it stays the same
    widget, and where it was scrolled to, while it alone changes the draft.
    """

    key: str
    started: Draft
    latest: Draft


def show_problems(work: Work) -> None:
    draft = work.draft
    if draft.error is None or work.in_use:
        return
    st.header(tr("Problems"), anchor=False)
    of_cells = [problem for problem in draft.error.problems if draft.cell_of(problem)]
    others = [replace(p, file="") for p in draft.error.problems if not draft.cell_of(p)]
    if of_cells:
        _show_faulty_cells(work, of_cells)
    if others:
        heading = tr("These have to be fixed too.") if of_cells else tr("These have to be fixed.")
        show_error(InputError(others), heading)
    if swapped := sum(int(rows.sum()) for rows in draft.swapped.values()):
        st.button(
            str(
                plural(
                    "Swap the coordinates back in {count} row",
                    "Swap the coordinates back in {count:,} rows",
                    swapped,
                )
            ),
            icon=":material/swap_horiz:",
            on_click=lambda: drafts.change(work, work.draft.with_pairs_turned()),
        )


def show_editor(work: Work) -> None:
    st.header(tr("Rows"), anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        search = st.text_input(
            tr("Find rows"),
            key=SEARCH_KEY,
            placeholder=tr("Id, segment, name or row number"),
            width=320,
        ).strip()
        _show_filler(work)
    sitting = _sitting(work, f"{spoken().code}:{search}")
    draft, key = sitting.started, sitting.key
    rows, which = _chosen_rows(draft, search)
    shown = draft.text(rows[:SHOWN_ROWS])
    headers = [str(header) for header in shown]

    def edited() -> None:
        changes = st.session_state[key]
        values = {
            (rows[int(at)], headers[int(place[1:])]): value
            for at, row in changes["edited_rows"].items()
            for place, value in row.items()
        }
        removed = [rows[at] for at in changes["deleted_rows"]]
        sitting.latest = draft.with_cells(values).without_rows(removed)
        drafts.change(work, sitting.latest)

    columns = {c.name: c for c in draft.schema.columns}
    known = {header: columns[name] for name, header in draft.header_of.items()}
    # By position, since a header of the file could be a name that Streamlit keeps for itself.
    config = {
        f"c{at}": TextColumn(
            str(known[header].label_with_unit) if header in known else header,
            help=escaped(f"{header}. {known[header].help}" if header in known else tr("Not used.")),
            pinned=header == draft.header_of.get("id"),
        )
        for at, header in enumerate(headers)
    }
    table = shown.set_axis(list(config), axis=1).reset_index(drop=True)
    table.insert(0, "row", shown.index)
    st.data_editor(
        table,
        column_config={"row": NumberColumn(tr("Row"), disabled=True, pinned=True), **config},
        hide_index=True,
        num_rows="delete",
        height=min(390, 40 + 35 * max(len(table), 1)),
        placeholder="",
        key=key,
        on_change=edited,
    )
    cut = say("The first {count} are shown.", count=SHOWN_ROWS) if len(rows) > SHOWN_ROWS else ""
    how = say(
        "Double-click a cell to change it; tick a row at its left edge to remove it. "
        "Your file itself is never changed."
    )
    if sitting.latest is not draft:
        which = _chosen_rows(sitting.latest, search)[1]
    st.caption(str(joined([which, cut, how])))


def _sitting(work: Work, showing: str) -> _Sitting:
    held: _Sitting | None = st.session_state.get("data:sitting")
    if (
        held is None
        or held.latest is not work.draft
        or held.key not in st.session_state
        or held.key.partition("|")[2] != showing
    ):
        held = _Sitting(f"{drafts.widget_key('rows')}|{showing}", work.draft, work.draft)
        st.session_state["data:sitting"] = held
    return held


def _show_faulty_cells(work: Work, problems: list[Problem]) -> None:
    draft, key = work.draft, drafts.widget_key("problems")
    cells = [cell for problem in problems if (cell := draft.cell_of(problem))]
    text = draft.text(dict.fromkeys(row for row, _ in cells))
    table = pd.DataFrame(
        {
            "row": [row for row, _ in cells],
            "id": [problem.row_id for problem in problems],
            "column": [header for _, header in cells],
            "value": pd.Series([text.at[c] if c[1] in text else None for c in cells], dtype="str"),
            "problem": [f"{problem.message} {problem.remedy}" for problem in problems],
        }
    )

    def edited() -> None:
        rows = st.session_state[key]["edited_rows"]
        values = {cells[int(at)]: row["value"] for at, row in rows.items()}
        drafts.change(work, work.draft.with_cells(values))

    start = plural(
        "**{count} cell to fix**, starting with row {row}, {column}.",
        "**{count:,} cells to fix**, starting with row {row}, {column}.",
        len(cells),
        row=cells[0][0],
        column=escaped(cells[0][1]),
    )
    st.error(str(joined([start, say("Double-click a value below and type the right one.")])))
    st.data_editor(
        table,
        disabled=["row", "id", "column", "problem"],
        hide_index=True,
        column_config={
            "row": tr("Row"),
            "id": tr("Id"),
            "column": tr("Column"),
            "value": TextColumn(tr("Value"), width=130),
            "problem": TextColumn(tr("Problem"), width=520),
        },
        row_height=TWO_LINES,
        height=min(340, 38 + TWO_LINES * len(table)),
        placeholder="",
        key=key,
        on_change=edited,
    )


def _show_filler(work: Work) -> None:
    draft = work.draft
    with st.popover(tr("Fill or add a column")), st.form(drafts.widget_key("fill"), border=False):
        columns = {c.name: c for c in draft.schema.columns if not c.unique}
        name_key, value_key = drafts.widget_key("fill:name"), drafts.widget_key("fill:value")

        def fill() -> None:
            name, value = st.session_state[name_key], st.session_state[value_key].strip()
            if name and value:
                drafts.change(work, work.draft.with_gaps_filled(name, value))

        st.selectbox(
            tr("Column to fill"),
            sorted(columns, key=lambda n: not columns[n].required or n in draft.header_of),
            format_func=lambda name: str(columns[name].label_with_unit),
            key=name_key,
        )
        st.text_input(tr("Value for its empty cells"), key=value_key)
        st.form_submit_button(tr("Fill"), on_click=fill)


def _chosen_rows(draft: Draft, search: str) -> tuple[list[int], Text]:
    """The file's numbers of the rows to show, and a sentence on how they were chosen."""
    numbers = draft.cells.index
    if not search:
        if draft.faulty.any():
            return numbers[draft.faulty].tolist(), plural(
                "{count} row with a problem.", "{count:,} rows with a problem.", draft.faulty.sum()
            )
        return numbers.tolist(), plural("{count} row.", "{count:,} rows.", len(numbers))
    found = np.array(numbers.astype("str") == search)
    for header in filter(None, map(draft.header_of.get, ("id", "segment", "name"))):
        cells = as_text(draft.cells[header]).str.lower()
        found |= cells.str.contains(search.lower(), regex=False).to_numpy(dtype=bool)
    if found.sum() == 1:
        # A jump or a gap can only be judged beside its neighbours.
        at = int(found.argmax())
        return numbers[max(at - 2, 0) : at + 3].tolist(), say("The row found and its neighbours.")
    return numbers[found].tolist(), plural(
        "{count} row found.", "{count:,} rows found.", found.sum()
    )
