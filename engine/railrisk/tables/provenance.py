"""What a result was made from, carried into every export."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import pandas as pd

from railrisk.core.messages import Message, in_english, warning
from railrisk.core.text import Text, joined, say
from railrisk.core.version import __version__
from railrisk.parameters.declarations import show_value
from railrisk.parameters.settings import Settings
from railrisk.tables import Source, Table

ILLUSTRATIVE_NOTICE = say(
    "Illustrative example: the data are invented and are no statement about these places."
)
ILLUSTRATIVE = warning("illustrative", ILLUSTRATIVE_NOTICE)
DEPARTS = "departs_from_method"


@dataclass(frozen=True)
class Provenance:
    settings: Settings
    sources: tuple[Source, ...] = ()
    messages: tuple[Message, ...] = ()
    illustrative: bool = False
    measures: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        settings: Settings,
        tables: Iterable[Table | None] = (),
        messages: Iterable[Message] = (),
    ) -> "Provenance":
        """Gathers the sources and messages of the input tables, then the method's own."""
        given = [table for table in tables if table is not None]
        illustrative = any(table.illustrative for table in given)
        every_message = [
            *([ILLUSTRATIVE] if illustrative else []),
            *_departures(settings),
            *(message for table in given for message in table.messages),
            *messages,
        ]
        return cls(
            settings,
            tuple(dict.fromkeys(table.source for table in given)),
            tuple(dict.fromkeys(every_message)),
            illustrative,
            tuple(dict.fromkeys(name for table in given for name in table.measures)),
        )

    @classmethod
    def merged(cls, parts: Sequence["Provenance"]) -> "Provenance":
        """The provenance of several results together, under the edition of the first."""
        changes = {name: value for part in reversed(parts) for name, value in part.settings.changes}
        settings = Settings(parts[0].settings.edition, tuple(sorted(changes.items())))
        # Each part names only its own departures.
        told = [message for part in parts for message in part.messages if message.code != DEPARTS]
        return cls(
            settings,
            tuple(dict.fromkeys(source for part in parts for source in part.sources)),
            tuple(dict.fromkeys([*_departures(settings), *told])),
            any(part.illustrative for part in parts),
            tuple(dict.fromkeys(name for part in parts for name in part.measures)),
        )

    def with_messages(self, messages: Iterable[Message]) -> Self:
        return replace(self, messages=tuple(dict.fromkeys([*self.messages, *messages])))

    @property
    def notices(self) -> tuple[str, ...]:
        return in_english(self.messages)

    @property
    def changed(self) -> bool:
        """Whether any parameter or measure sets it apart from the plain result."""
        return bool(self.settings.changes or self.measures)

    @property
    def departs(self) -> bool:
        """Whether a value of the method itself was changed, and not just the traffic."""
        return bool(self.settings.changed_in_role("method"))

    @property
    def departure(self) -> Text:
        """The departures in a sentence, or empty."""
        return joined(message.text for message in _departures(self.settings))

    @property
    def remark(self) -> Text:
        remarks = {
            say("illustrative example"): self.illustrative,
            say("departs from the official method"): self.departs,
            say("what-if values"): bool(self.settings.changed_in_role("what_if")),
            say("with measures"): bool(self.measures),
        }
        return joined((remark for remark, applies in remarks.items() if applies), " / ")

    def stamp(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The table with its `edition`, and a `result_remark` if it is not the plain result."""
        return self.remarked(frame.assign(edition=self.settings.edition))

    def remarked(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The table with a `result_remark` column, where it must not be taken at face value."""
        return frame.assign(result_remark=self.remark.english) if self.remark else frame

    def record(self) -> dict[str, Any]:
        """The content of `run.json`."""
        return {
            "format": 1,
            "version": __version__,
            "edition": self.settings.edition,
            "changed_parameters": dict(self.settings.changes),
            "departs_from_official_method": self.departs,
            "illustrative": self.illustrative,
            "measures": list(self.measures),
            "inputs": [{"file": s.name, "sha256": s.sha256} for s in self.sources],
            "notices": list(self.notices),
            "messages": [message.record() for message in self.messages],
        }


class HasProvenance:
    """What every result of the Python API offers."""

    provenance: Provenance

    @property
    def messages(self) -> tuple[Message, ...]:
        return self.provenance.messages

    @property
    def notices(self) -> tuple[str, ...]:
        return self.provenance.notices


def _departures(settings: Settings) -> list[Message]:
    changes = [
        say(
            "{name} = {value} (official: {official})",
            name=name,
            value=show_value(value),
            official=show_value(settings.official(name)),
        )
        for name, value in settings.changed_in_role("method").items()
    ]
    text = say("Departs from the official method: {changes}.", changes=joined(changes, "; "))
    return [warning(DEPARTS, text)] if changes else []
