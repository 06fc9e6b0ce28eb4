"""What a reader must know about a result. Logic reads the code and the level, never the words."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from railrisk.core.text import Text, joined

Level = Literal["warning", "assumption", "info"]
LEVELS: tuple[Level, ...] = ("warning", "assumption", "info")


@dataclass(frozen=True)
class Message:
    """A message to the user, where `file` is the input that it speaks of, if any."""

    code: str
    level: Level
    text: Text
    file: str = ""

    def __str__(self) -> str:
        return str(self.with_file)

    @property
    def values(self) -> Mapping[str, Any]:
        return self.text.values

    @property
    def with_file(self) -> Text:
        return joined([self.file, self.text], ": ")

    def about(self, file: str) -> "Message":
        """The message as one about this file, unless it names a file already."""
        return self if self.file else replace(self, file=file)

    def record(self) -> dict[str, str]:
        """The message as `run.json` lists it."""
        return {"code": self.code, "level": self.level, "text": self.with_file.english}


def warning(code: str, text: Text) -> Message:
    """A result may be wrong, or something that the user gave was not used."""
    return Message(code, "warning", text)


def assumption(code: str, text: Text) -> Message:
    """A default, a held value, a reading of a source, or a limit of the method."""
    return Message(code, "assumption", text)


def info(code: str, text: Text) -> Message:
    """Bookkeeping: what was read, counted or converted, with no doubt about it."""
    return Message(code, "info", text)


def at_level(messages: Iterable[Message], level: Level) -> list[Message]:
    return [message for message in messages if message.level == level]


def in_english(messages: Iterable[Message]) -> tuple[str, ...]:
    """The `notices` of the Python API and of `run.json`."""
    return tuple(message.with_file.english for message in messages)
