"""The reader's language: its catalogue in `data/locale/`, and how it spells numbers and days."""

import gettext
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Literal

from railrisk.core.resources import DATA_DIR

Code = Literal["de", "fr", "it", "en"]
# Each under its own name.
LANGUAGES = {"de": "Deutsch", "fr": "Français", "it": "Italiano", "en": "English"}  # not for people
LOCALE_DIR = DATA_DIR / "locale"

_PLACEHOLDER = re.compile(r"\{[^{}]*\}|%\(\w+\)[sd]")
_SEPARATOR = re.compile(r"(?<=\d)[,.](?=\d)")
_ISO_DAY = re.compile(r"^(\d{4})-(\d\d)-(\d\d)$")


class Language:
    """English, in which the source is written."""

    code = "en"
    thousands = ","
    decimal = "."

    def gettext(self, template: str) -> str:
        return template

    def pgettext(self, context: str, template: str) -> str:
        return template

    def ngettext(self, one: str, many: str, count: int) -> str:
        return one if count == 1 else many

    def spell(self, english_number: str) -> str:
        return _SEPARATOR.sub(
            lambda sign: self.thousands if sign[0] == "," else self.decimal, english_number
        )

    def spell_day(self, iso_day: str) -> str:
        return iso_day


class Translated(Language):
    """A language read from its `.po` file, so that a correction needs no step of compiling.

    A text that is missing, marked as fuzzy or has other placeholders stays English.
    """

    def __init__(self, code: str) -> None:
        from babel.messages.pofile import read_po
        from babel.numbers import get_decimal_symbol, get_group_symbol

        self.code = code
        # Babel's Swiss French has an apostrophe in some versions, and the space in others.
        self.thousands = get_group_symbol("fr" if code == "fr" else f"{code}_CH")
        self.decimal = get_decimal_symbol(f"{code}_CH")
        with (LOCALE_DIR / f"{code}.po").open("rb") as stream:
            catalogue = read_po(stream)
        self._form_of = gettext.c2py(catalogue.plural_expr)
        self._forms: dict[tuple[str, str], tuple[str, ...]] = {}
        for entry in catalogue:
            english, own = forms_of(entry.id), forms_of(entry.string)
            if english[0] and not entry.fuzzy and fits(own, english):
                self._forms[entry.context or "", english[0]] = own

    def spell_day(self, iso_day: str) -> str:
        return _ISO_DAY.sub(r"\3.\2.\1", iso_day)

    def gettext(self, template: str) -> str:
        return self.pgettext("", template)

    def pgettext(self, context: str, template: str) -> str:
        return self._forms.get((context, template), (template,))[0]

    def ngettext(self, one: str, many: str, count: int) -> str:
        forms = self._forms.get(("", one), (one, many))
        return forms[min(self._form_of(count), len(forms) - 1)]


ENGLISH = Language()
# A variable of the context, since each visitor's page runs in a thread of its own.
_spoken: ContextVar[Language | None] = ContextVar("spoken", default=None)
_asked: list[Callable[[], Language | None]] = []


@cache
def language_of(code: str) -> Language:
    return Translated(code) if code in LANGUAGES and code != "en" else ENGLISH


def preferred(tags: Iterable[str]) -> str:
    """The first that there is a catalogue for, of language tags as a browser sends them.

    >>> preferred(["rm-CH", " FR-ch;q=0.9", "de"]), preferred(["gsw"]), preferred(["es"])
    ('fr', 'de', 'en')
    """
    codes = (re.split("[-_;]", tag.strip().lower())[0].replace("gsw", "de") for tag in tags)
    return next((code for code in codes if code in LANGUAGES), "en")


def spoken() -> Language:
    return _spoken.get() or (_asked[0]() if _asked else None) or ENGLISH


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    token = _spoken.set(language)
    try:
        yield
    finally:
        _spoken.reset(token)


def ask_outside_speaking(whose_turn: Callable[[], Language | None]) -> None:
    """Sets whom to ask for the language outside `speaking`.

    The dashboard needs this, since its callbacks, dialogs and fragments run outside any page's
    body.
    """
    _asked[:] = [whose_turn]


def forms_of(entry: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    """The singular, and the plural if there is one."""
    return (entry or "",) if entry is None or isinstance(entry, str) else tuple(entry)


def fits(translation: tuple[str, ...], english: tuple[str, ...]) -> bool:
    """Whether each form has the placeholders of the English one, and no stray brace."""

    def placeholders(form: str) -> tuple[set[str], int]:
        rest = _PLACEHOLDER.sub("", form)
        return set(_PLACEHOLDER.findall(form)), rest.count("{") + rest.count("}")

    return len(translation) == len(english) and all(
        own and placeholders(own) in (placeholders(source), placeholders(english[-1]))
        for own, source in zip(translation, english, strict=True)
    )
