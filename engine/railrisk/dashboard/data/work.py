"""One browser's drafts. A draft that passes its checks goes into the study at once."""

from dataclasses import dataclass, field, replace

import streamlit as st

from railrisk.dashboard import state
from railrisk.dashboard.data.draft import Draft
from railrisk.files import Upload, read_table
from railrisk.files.well_files import wells_to_edit
from railrisk.study.model import TABLE_SCHEMAS
from railrisk.tables import Table

UNDO_STEPS = 20


@dataclass
class Work:
    """The editing of one table: its draft, and the earlier drafts.

    `beside` is the study's table when this was last looked at. `adopted` says that it came from
    this draft, so that a fix changes it and replaces nothing.
    """

    draft: Draft
    beside: Table | None
    adopted: bool
    earlier: list[Draft] = field(default_factory=list)

    @property
    def in_use(self) -> bool:
        return _same(self.draft.checked, self.beside)


def current(part: str) -> Work | None:
    """The work on a table, or None where the study has no such table and none was uploaded."""
    table = _in_study(part)
    work: Work | None = st.session_state.get(f"data:{part}")
    if work is not None and _same(work.draft.checked, table):
        work.beside, work.adopted = table, True
    elif work is None or work.beside is not table:
        # The first look, or another page has replaced the table.
        work = None if table is None else Work(Draft.of(part, table), table, adopted=True)
        _store(part, work)
    return work


def waiting(part: str) -> Work | None:
    """The work on a table that the study does not hold as it stands."""
    work: Work | None = st.session_state.get(f"data:{part}")
    if work is None or work.beside is not (table := _in_study(part)):
        return None
    return None if _same(work.draft.checked, table) else work


def resume(draft: Draft, *, adopted: bool) -> None:
    _store(draft.part, Work(draft, _in_study(draft.part), adopted))


def take_upload(part: str, file: Upload) -> None:
    cells = wells_to_edit(file) if part == "wells" else read_table(file, TABLE_SCHEMAS[part])
    draft = Draft(part, cells)
    work = Work(draft, _in_study(part), adopted=False)
    _store(part, work)
    put_to_use(work)


def change(work: Work, draft: Draft) -> None:
    work.earlier = [*work.earlier, work.draft][-UNDO_STEPS:]
    work.draft = draft
    _store(draft.part, work)
    put_to_use(work)


def undo(work: Work) -> None:
    if work.earlier:
        work.draft = work.earlier.pop()
        _store(work.draft.part, work)
        put_to_use(work)


def discard(part: str) -> None:
    _store(part, None)


def put_to_use(work: Work) -> None:
    part, table = work.draft.part, work.draft.table
    if table is None:
        return
    if work.adopted:
        state.update(**{part: table})
        return
    saved = getattr(state.saved_study(), part)
    if part == "network":
        state.use_network(table)
    else:
        state.replace_study(replace(state.study(), **{part: table}))  # type: ignore[arg-type]
    if work.earlier:
        # An upload counts as saved, since its file exists. The fixes made to it do not.
        state.mark_saved(replace(state.saved_study(), **{part: saved}))


def widget_key(name: str) -> str:
    """A key that changes with the draft, so that no widget applies an old edit to new rows."""
    return f"data:{name}:{st.session_state.get('data:revision', 0)}"


def _store(part: str, work: Work | None) -> None:
    st.session_state[f"data:{part}"] = work
    st.session_state["data:revision"] = st.session_state.get("data:revision", 0) + 1


def _in_study(part: str) -> Table | None:
    table: Table | None = getattr(state.study(), part)
    return table


def _same(first: object, second: object) -> bool:
    return isinstance(first, Table) and isinstance(second, Table) and first.digest == second.digest
