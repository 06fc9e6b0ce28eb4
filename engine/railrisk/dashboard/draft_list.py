"""The drafts of this browser, to open and to delete, and what there is to say of this tab's."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import partial

import streamlit as st

from railrisk.core.text import joined, plural, tr
from railrisk.dashboard.keeping import delete_draft, keeping, messages, open_draft
from railrisk.dashboard.text import escaped
from railrisk.files.draft_folder import KEPT_DAYS, Record

_OFFER, _TO_DELETE = "draft_offer", "draft_to_delete"


def show_draft_news() -> None:
    """Shows the messages on drafts at the top of a page.

    A tab without work is offered that of the browser's other tabs.
    """
    for message in messages():
        if message.level == "warning":
            st.warning(escaped(message), icon=":material/warning:")
        else:
            st.info(escaped(message), icon=":material/history:")
    if keeping().has_work or not (records := _records()):
        return
    label = plural(
        "Go on with earlier work: {count} draft",
        "Go on with earlier work: {count} drafts",
        len(records),
    )
    offer = st.popover(str(label), icon=":material/history:", key=_OFFER, on_change="rerun")
    if offer.open:
        with offer, st.container(width=380):
            show_drafts(_OFFER)


def show_drafts(popover_key: str) -> None:
    """Lists the drafts inside the popover with this key, which closes when one is opened."""
    if not (records := _records()):
        return

    def take(name: str) -> None:
        st.session_state[popover_key] = False
        open_draft(name)

    st.caption(
        tr(
            "Drafts of this browser. They stay on the server's disk for {days} days.",
            days=KEPT_DAYS,
        )
    )
    for record in records:
        _show_row(record, f"{popover_key}:{record.name}", partial(take, record.name))


def _records() -> list[Record]:
    folder = keeping().folder
    return [] if folder is None else folder.records()


def _show_row(record: Record, key: str, take: Callable[[], None]) -> None:
    from railrisk.study.drafts import summary

    about, own = summary(record), record.name == keeping().name
    when = tr("This tab") if own else _local_time(record.written)
    if about is None:
        title, details = tr("Damaged draft"), [when]
    else:
        title = tr("Illustrative example") if about.illustrative else about.network
        details = [when, tr("unsaved") if about.unsaved else "", about.last_change or ""]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        lines = f"{escaped(title)}  \n:small[:gray[{escaped(joined(details, ' · '))}]]"
        st.markdown(lines, width="stretch")
        if about is not None and not own:
            st.button(tr("Open"), key=f"open:{key}", on_click=take)
        unsaved = about is not None and about.unsaved
        ask = partial(st.session_state.update, {_TO_DELETE: record.name})
        delete = partial(delete_draft, record.name)
        st.button(
            tr("Delete"), key=f"delete:{key}", type="tertiary", on_click=ask if unsaved else delete
        )
    if st.session_state.get(_TO_DELETE) == record.name:
        _ask_before_deleting(record.name, key)


def _ask_before_deleting(name: str, key: str) -> None:
    def answer(delete: bool) -> None:
        st.session_state.pop(_TO_DELETE, None)
        if delete:
            delete_draft(name)

    st.warning(tr("This draft holds work that is not saved. Deleting it cannot be undone."))
    with st.container(horizontal=True):
        st.button(tr("Keep it"), f"keep:{key}", type="primary", on_click=lambda: answer(False))
        st.button(tr("Delete it"), f"really_delete:{key}", on_click=lambda: answer(True))


def _local_time(timestamp: float) -> str:
    behind = timedelta(minutes=st.context.timezone_offset or 0)
    return (datetime.fromtimestamp(timestamp, UTC) - behind).strftime("%d.%m.%Y %H:%M")
