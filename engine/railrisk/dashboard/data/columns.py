"""Which column of the file is read as what, and matching the others by hand."""

import pandas as pd
import streamlit as st

from railrisk.core.text import plural, tr
from railrisk.dashboard import display
from railrisk.dashboard.data import work as drafts
from railrisk.dashboard.data.draft import Draft
from railrisk.dashboard.data.work import Work
from railrisk.dashboard.text import escaped
from railrisk.parameters.declarations import show_value
from railrisk.tables import fold
from railrisk.tables.findings import shortened
from railrisk.tables.headers import KEEP_PREFIX

_KEEP = "keep"
_MOST_MATCHERS = 60
_PER_ROW = 3


def show_matching(work: Work) -> None:
    """Shows the fold in which headers are matched to columns by hand.

    It is open from the start where a header keeps the table from being used.
    """
    draft, found = work.draft, work.draft.headers
    undecided = {*found.near_misses, *found.repeats}
    doubtful = [
        header
        for header in map(str, draft.cells)
        if header in draft.renames
        or header not in found.columns
        or fold(header) != fold(found.columns[header].name)
    ]
    if not doubtful:
        return
    lacking = any(c.required and c.name not in draft.header_of for c in draft.schema.columns)
    doubtful.sort(key=lambda h: (h not in undecided and h not in draft.renames, h in found.columns))
    label = plural(
        "Match columns by hand: {count} header",
        "Match columns by hand: {count:,} headers",
        len(doubtful),
    )
    with st.expander(str(label), expanded=bool(undecided or lacking or draft.renames)):
        st.caption(
            tr("Numbers are taken as they stand, so they must be in the unit that you choose.")
        )
        for start in range(0, min(len(doubtful), _MOST_MATCHERS), _PER_ROW):
            for box, header in zip(st.columns(_PER_ROW), doubtful[start:], strict=False):
                with box:
                    _show_matcher(work, header, header in undecided)
        if len(doubtful) > _MOST_MATCHERS:
            st.caption(
                tr(
                    "These are the first {count}. Rename the others in the file.",
                    count=_MOST_MATCHERS,
                )
            )


def show_columns(draft: Draft) -> None:
    if not (box := display.fold(tr("Column by column"), key="data:columns")):
        return
    rows = []
    for column in draft.schema.columns:
        header = draft.header_of.get(column.name)
        filled = 0 if header is None else int(draft.cells[header].count())
        otherwise = tr("required") if column.required else None
        if column.default is not None:
            otherwise = show_value(column.default)
        rows.append(
            (str(column.label_with_unit), column.name, header, filled, otherwise, str(column.help))
        )
    titles = [
        tr("Column"),
        tr("Standard header"),
        tr("Header in the file"),
        tr("Filled"),
        tr("Where empty"),
        tr("Meaning"),
    ]
    table = pd.DataFrame(rows, columns=titles)
    table = table.sort_values(titles[2], key=lambda headers: headers.isna(), kind="stable")
    box.dataframe(table, hide_index=True, placeholder="–")


def _show_matcher(work: Work, header: str, undecided: bool) -> None:
    draft, key = work.draft, drafts.widget_key(f"match:{header}")
    meant = next((name for name, old in draft.header_of.items() if old == header), None)
    free = [c for c in draft.schema.columns if c.name == meant or c.name not in draft.header_of]
    alike = draft.headers.near_misses.get(header, [])
    labels = {column.name: str(column.label_with_unit) for column in alike}
    labels |= {_KEEP: tr("Keep it, but do not use it")}
    labels |= {c.name: str(c.label_with_unit) for c in sorted(free, key=lambda c: not c.required)}

    def chosen() -> None:
        name = st.session_state[key]
        if name == _KEEP:
            unmatched = draft.with_header(header, None)
            name = None if header in unmatched.headers.unknown else KEEP_PREFIX + header
        drafts.change(work, work.draft.with_header(header, name))

    filled = draft.cells[header].dropna().index[:3]
    samples = ", ".join(shortened(str(cell)) for cell in draft.text(filled)[header])
    st.selectbox(
        escaped(shortened(header)),
        list(labels),
        index=None if undecided else list(labels).index(meant or _KEEP),
        format_func=labels.__getitem__,
        placeholder=tr("What is this column?"),
        help=escaped(
            tr("First values: {samples}", samples=samples)
            if samples
            else tr("The column is empty.")
        ),
        key=key,
        on_change=chosen,
    )
