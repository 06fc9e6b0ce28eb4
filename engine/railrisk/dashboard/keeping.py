"""Keeps a tab's work as a draft, and brings it back when the tab begins a new session."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import streamlit as st

from railrisk.core.launch import DRAFTS_OFF, DRAFTS_VARIABLE
from railrisk.core.messages import Message, info, warning
from railrisk.core.text import Text, listed, say
from railrisk.dashboard import state, unfinished
from railrisk.dashboard.navigation import PAGES, current_page, page_path
from railrisk.dashboard.tab import Tab, in_a_browser, tell_browser, this_tab
from railrisk.files.draft_folder import (
    DamagedDraftError,
    DraftFolder,
    NoRoomError,
    default_root,
    drop_expired,
    record_name,
)
from railrisk.study.model import Study

# Drafts need pydantic, which is slow to import, and a first visit has none.
if TYPE_CHECKING:
    from railrisk.study.drafts import Draft

_RESTORED = info("draft_restored", say("Your work is back as you left it, from its draft."))
_DAMAGED = warning(
    "draft_damaged",
    say("The draft is damaged or from a newer version, and was not opened. Nothing was changed."),
)
_NOT_RESTORED = warning(
    "draft_not_restored",
    say(
        "The draft of this tab is damaged or from a newer version, so the tab has started afresh. "
        "Open a saved study to go on."
    ),
)
_LOST = warning(
    "work_lost",
    say(
        "This tab has started afresh: there is no draft of its earlier work. "
        "Open a saved study to go on."
    ),
)
_TOO_LARGE = warning(
    "draft_too_large",
    say("There is no room for a draft of this study. Save the study to keep your work."),
)


@dataclass
class Keeping:
    """A session's dealings with its draft. There is no `folder` where drafts are off."""

    folder: DraftFolder | None = None
    name: str = ""
    survives_reload: bool = False
    has_work: bool = False
    # The last that was written or tried, and why that failed.
    draft: "Draft | None" = None
    failure: Message | None = None
    # Shown until the study or the page changes.
    news: tuple[Message, Study, str] | None = None
    was_told: bool = False
    goes_to: str = ""

    @property
    def has_draft(self) -> bool:
        return self.folder is not None and self.failure is None and self.folder.has(self.name)


def keeping() -> Keeping:
    held: Keeping = st.session_state.setdefault("keeping", Keeping())
    return held


def arrive() -> None:
    """Waits for the browser's answer, and begins the session's draft.

    Call it before anything is shown, since until then it may be the wrong study.
    """
    if not in_a_browser():
        return
    if (tab := this_tab()) is None:
        st.stop()
    if not keeping().name:
        st.session_state["keeping"] = _begin(tab)
    held = keeping()
    if tab.had_work_in_other_session and not (held.has_work or held.was_told):
        _tell(held, _LOST)
    if page := held.goes_to:
        held.goes_to = ""
        if page in PAGES and page != current_page():
            st.switch_page(page_path(page))


def keep() -> None:
    """Notes a change of the study for undo, and writes the draft if anything in it has changed."""
    held, history = keeping(), state.history()
    pieces = unfinished.pieces()
    held.has_work = held.has_work or bool(history.done or pieces)
    if held.folder is None or not held.has_work:
        return
    from railrisk.study.drafts import Draft, write_draft

    last = held.draft
    change = history.done[-1].name if history.done else None
    if last is not None and last.study is history.present:
        change = last.last_change
        # A draft that the user has deleted comes back only with the next change of the work.
        if held.failure is None and not held.has_draft and last.pieces == pieces:
            return
    view = state.view()
    draft = Draft(history.present, state.saved_study(), current_page(), view, change, pieces)
    if draft == last:
        return
    try:
        left_out = write_draft(held.folder, held.name, draft)
    except NoRoomError:
        held.failure = _TOO_LARGE
    except (OSError, ValueError, TypeError) as error:
        held.failure = warning("draft_not_written", _not_written(error))
    else:
        held.failure = _no_room_for(left_out) if left_out else None
    held.draft = draft


def guard_the_tab() -> None:
    """Has the browser ask before it leaves work that neither a file nor a draft holds."""
    held = keeping()
    unsaved = bool(state.unsaved_parts() or unfinished.pieces())
    at_risk = unsaved and not (held.has_draft and held.survives_reload)
    tell_browser(has_work=held.has_work, ask_before_leaving=at_risk)


def messages() -> list[Message]:
    held = keeping()
    if held.news is not None and held.news[1:] != (state.study(), current_page()):
        held.news = None
    return [message for message in (held.news and held.news[0], held.failure) if message]


def open_draft(name: str) -> None:
    """Opens a draft.

    This tab goes on with a copy, since the tab that made the draft may still be open.
    """
    from railrisk.study.drafts import read_draft

    held = keeping()
    if held.folder is None:
        return
    try:
        draft = read_draft(held.folder, name)
    except DamagedDraftError:
        _tell(held, _DAMAGED)
        return

    def take_the_rest() -> None:
        state.mark_saved(draft.saved)
        state.set_view(draft.view)
        held.has_work, held.goes_to = True, draft.page
        held.news = (_restored(draft), draft.study, draft.page)

    state.replace_study(draft.study, then=take_the_rest)


def delete_draft(name: str) -> None:
    held = keeping()
    try:
        if held.folder is not None:
            held.folder.delete(name)
    except OSError as error:
        text = say("The draft could not be deleted: {reason}.", reason=error.strerror)
        _tell(held, warning("draft_not_deleted", text))


def _begin(tab: Tab) -> Keeping:
    held = Keeping(name=record_name(tab.token), survives_reload=tab.survives_reload)
    if (setting := os.environ.get(DRAFTS_VARIABLE)) == DRAFTS_OFF:
        return held
    root = Path(setting) if setting else default_root()
    drop_expired(root)
    held.folder = DraftFolder(root, tab.browser)
    if (name := next(filter(held.folder.has, (held.name, record_name(tab.earlier))), None)) is None:
        return held
    from railrisk.study.drafts import read_draft

    try:
        draft = read_draft(held.folder, name)
    except DamagedDraftError:
        _tell(held, _NOT_RESTORED)
        return held
    state.resume(draft.study, draft.saved, draft.view, follow_link=tab.came_by_link)
    # Without its page, it counts as changed: it is written again, and its days begin anew.
    held.has_work, held.draft = True, replace(draft, page="") if name == held.name else None
    _tell(held, _restored(draft))
    return held


def _restored(draft: "Draft") -> Message:
    """Takes back the draft's unfinished work, and says what has not come back."""
    if not (lost := unfinished.take_back(draft.pieces)):
        return _RESTORED
    text = say("Your work is back from its draft, except for {things}.", things=listed(lost))
    return warning("draft_partly_restored", text)


def _no_room_for(left_out: list[Text]) -> Message:
    text = say("The draft has no room for {things}.", things=listed(left_out))
    return warning("draft_partly_written", text)


def _tell(held: Keeping, message: Message) -> None:
    held.news, held.was_told = (message, state.study(), current_page()), True


def _not_written(error: Exception) -> Text:
    return say(
        "The draft could not be written: {reason}. Your work is still open; save the study to "
        "keep it.",
        reason=getattr(error, "strerror", None) or type(error).__name__,
    )
