"""What the user has chosen so far. It outlasts a change of page, and widgets only mirror it."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import streamlit as st

from railrisk.core.errors import InputError
from railrisk.dashboard import state

if TYPE_CHECKING:
    from railrisk.download.folder import DownloadedData
    from railrisk.download.places import Extent, Place
    from railrisk.prepare.inputs import Box


@dataclass
class Choice:
    """The place and the way to assess it.

    `attempt` is a download in which something failed, or why the preparation did. `running`
    outlasts the click that skips a data set, since each click ends the page's run. `accepted` are
    the failed data sets that the user goes on without.
    """

    text: str = ""
    searched: bool = False
    picking: bool = False
    place: "Place | None" = None
    extent: "Extent" = "square"
    # Wide enough that no track is cut off within the reach of a building project in the middle.
    side_km: int = 8
    with_map: bool = True
    all_lines: bool = False
    many_switches: bool = False
    offline: bool = False
    left_out: list[str] = field(default_factory=list)
    attempt: "DownloadedData | InputError | None" = None
    running: bool = False
    skipped: set[str] = field(default_factory=set)
    accepted: set[str] = field(default_factory=set)

    def move(self, place: "Place | None") -> None:
        self.place, self.attempt, self.running = place, None, False
        self.extent = place.extent if place else "square"

    def start(self, without: set[str], all_lines: bool = False) -> None:
        self.attempt, self.running, self.all_lines = None, True, all_lines
        self.skipped, self.accepted = set(without), set(without)

    @property
    def square(self) -> "Box | None":
        return (
            self.place.square(self.side_km * 1000)
            if self.place and self.extent == "square"
            else None
        )

    @property
    def is_open(self) -> bool:
        return bool(self.text or self.picking or self.place)


def choice() -> Choice:
    chosen: Choice = st.session_state.setdefault("place:choice", Choice())
    return chosen


def close() -> None:
    st.session_state.pop("place:choice", None)


def bound(name: str) -> dict[str, Any]:
    """The arguments that tie a widget to a field of the choice."""

    def store(new: object) -> None:
        chosen = choice()
        setattr(chosen, name, new)
        # A refusal was that of the earlier choice.
        if isinstance(chosen.attempt, InputError):
            chosen.attempt = None

    return state.bound(f"place:{name}", getattr(choice(), name), store)
