"""Text for people: a gettext template and its values, put into words only where it is shown."""

import re
import string
from collections.abc import Iterable, Mapping
from typing import Any, Self, SupportsFloat

from railrisk.core.languages import ENGLISH, Language, spoken

_NUMBER_FORMAT = re.compile(r"\+?,?(\.\d{1,2})?[defg]?")
_NUMERAL, _DAY = "numeral", "calendar day"  # not for people
_SHOWN_NAMES = 5


class Text(str):
    """A translatable text.

    `str(text)` and f-strings give it in the reader's language, so it can wait in a cache.

    As a plain string it is the English: what files for machines and the Python API hold. Make one
    with `say`, `say_in` or `plural`, which Babel extracts, as it does `tr`.
    """

    template: str
    values: Mapping[str, Any]
    plural_template: str
    context: str

    def __new__(
        cls,
        template: str,
        values: Mapping[str, Any] | None = None,
        plural_template: str = "",
        context: str = "",
    ) -> Self:
        plain = {name: _plain(value) for name, value in (values or {}).items()}
        text = super().__new__(cls, _render(ENGLISH, template, plain, plural_template, context))
        text.template, text.values = template, plain
        text.plural_template, text.context = plural_template, context
        return text

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.template, self.values, self.plural_template, self.context

    def __str__(self) -> str:
        if (language := spoken()) is ENGLISH:
            return self.english
        return _render(language, *self.__getnewargs__())

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    @property
    def english(self) -> str:
        return str.__str__(self)


def say(template: str, /, **values: object) -> Text:
    """A whole sentence or label. Numbers go in as numbers, so that a language can spell them.

    >>> say("The segment is {length:,.0f} m long.", length=1200.4)
    'The segment is 1,200 m long.'
    """
    return Text(template, values)


def tr(template: str, /, **values: object) -> str:
    """The text of `say` put into words at once: for a page or a chart, never for what is kept."""
    return str(Text(template, values))


def say_in(context: str, template: str, /, **values: object) -> Text:
    """A text with a context, for a short label whose translation depends on where it stands."""
    return Text(template, values, context=context)


def plural(one: str, many: str, count: SupportsFloat, /, **values: object) -> Text:
    """A sentence whose form depends on `{count}`.

    >>> plural("{count} row is empty.", "{count:,} rows are empty.", 1200)
    '1,200 rows are empty.'
    """
    return Text(one, {"count": count, **values}, plural_template=many)


def numeral(english: str) -> Text:
    """A number that is spelt out already. Only its separators follow the reader's language."""
    return Text(english, context=_NUMERAL)


def day(iso_day: object) -> Text:
    """A date such as 2026-12-25, which the Swiss languages write as 25.12.2026."""
    return Text(str(iso_day), context=_DAY)


def joined(parts: Iterable[object], separator: str = " ") -> Text:
    """Whole sentences one after the other, or the items of a list. Empty ones are left out."""
    values = {f"part{at}": part for at, part in enumerate(parts) if part != ""}
    return Text(separator.join(f"{{{name}}}" for name in values), values)


def listed(items: Iterable[object], *, either: bool = False) -> Text:
    """
    >>> listed("abc"), listed("ab", either=True), listed("a")
    ('a, b and c', 'a or b', 'a')
    """
    every = list(items)
    if len(every) < 2:
        return joined(every)
    first, last = joined(every[:-1], ", "), every[-1]
    if either:
        return say("{first} or {last}", first=first, last=last)
    return say("{first} and {last}", first=first, last=last)


def some_of(names: Iterable[object], most: int = _SHOWN_NAMES) -> Text:
    """The first few, and how many follow.

    >>> some_of("ABCDEFG")
    'A, B, C, D, E and 2 more'
    """
    every = list(names)
    first, more = joined(every[:most], ", "), len(every) - most
    if more <= 0:
        return first
    return plural("{first} and {count} more", "{first} and {count:,} more", more, first=first)


def translation_note() -> Text:
    return say(
        "An AI language model made this translation, and no specialist has checked it. If in "
        "doubt, the English text holds. To correct a text, see docs/languages.md in railrisk's "
        "manual."
    )


def _plain(value: object) -> object:
    """The value in a form that cannot change and can be saved: a text, a string or a number."""
    if isinstance(value, Text):
        return value
    if hasattr(value, "dtype") and hasattr(value, "item"):
        value = value.item()
    return value if type(value) in (int, float) else str(value)


def _render(
    language: Language,
    template: str,
    values: Mapping[str, Any],
    plural_template: str,
    context: str,
) -> str:
    if context == _NUMERAL:
        return language.spell(template)
    if context == _DAY:
        return language.spell_day(template)
    if plural_template:
        count = values["count"]
        # gettext takes whole numbers, and a fraction reads as a plural.
        words = language.ngettext(template, plural_template, int(count) if count % 1 == 0 else 2)
    elif context:
        words = language.pgettext(context, template)
    else:
        words = language.gettext(template)
    if not values:
        return words
    pieces = []
    # Not str.format, which would follow attributes in a template from a saved study.
    for literal, name, spec, _ in string.Formatter().parse(words):
        pieces.append(literal)
        if name is not None:
            pieces.append(_field(values[name], spec or "", language))
    return "".join(pieces)


def _field(value: object, spec: str, language: Language) -> str:
    if not _NUMBER_FORMAT.fullmatch(spec):
        raise ValueError(f"'{spec}' is no format of a number")
    if isinstance(value, Text):
        if language is ENGLISH:
            return value.english
        return _render(language, *value.__getnewargs__())
    return format(value, spec) if isinstance(value, str) else language.spell(format(value, spec))
