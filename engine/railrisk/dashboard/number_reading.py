"""Reads a typed number by the rules of the files, and writes one so that it reads back the same."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

import pandas as pd

from railrisk.core.errors import InputError
from railrisk.core.formatting import spelt
from railrisk.core.languages import spoken
from railrisk.core.text import say
from railrisk.tables.numbers import OPEN_POINT, Spelling, scan


@dataclass(frozen=True)
class Limits:
    """The numbers that a field takes. `unit` is the English symbol."""

    minimum: float = 0.0
    maximum: float = math.inf
    unit: str = ""
    above_minimum: bool = False
    whole: bool = False

    @property
    def below_1000(self) -> bool:
        """Whether a point or a comma can only be the decimal sign, as in a file's column."""
        return self.maximum <= 1000 or self.unit == "km"


class AmbiguousNumberError(InputError):
    """A number such as 1.234, with the two that it may stand for."""

    def __init__(self, text: str, as_decimal: float) -> None:
        super().__init__(say("“{text}” can be read in two ways. Which do you mean?", text=text))
        self.readings = (as_decimal, float(round(as_decimal * 1000)))


def read_number(text: str, limits: Limits) -> float | None:
    """The number in a typed text, or None for an empty text. Raises `InputError`.

    >>> [read_number(text, Limits()) for text in ("7,5", "645'000", "1.234,5", "5 %", " ")]
    [7.5, 645000.0, 1234.5, 0.05, None]
    """
    found = scan(pd.Series([text], dtype="str"))
    if found.empty[0]:
        return None
    number = float(found.values[0])
    is_share = found.percent is not None and found.percent[0] and limits.unit != "%"
    if not math.isfinite(number) or (is_share and limits.unit):
        raise InputError(say("Write a number without a unit."))
    if is_share:
        number = float(Decimal(repr(number)) / 100)
    elif Spelling(point_is_decimal=False).settle(found, limits.below_1000)[0]:
        raise AmbiguousNumberError(text.strip(), number)
    _check(number, limits)
    return number


def number_text(number: float | None, limits: Limits) -> str:
    """A number as text that the user can go on editing.

    A fourth decimal removes the doubt where three could mean thousands.

    >>> [number_text(number, Limits()) for number in (645000.0, 1.234, 8.36e-05, None)]
    ['645000', '1.2340', '8.36e-05', '']
    """
    if number is None:
        return ""
    text = f"{number:.12g}"
    if re.match(OPEN_POINT, text) and not limits.below_1000:
        text += "0"
    return text.replace(".", spoken().decimal)


def _check(number: float, limits: Limits) -> None:
    least, most = spelt(limits.minimum, ",.12g"), spelt(limits.maximum, ",.12g")
    if limits.above_minimum and number <= limits.minimum:
        raise InputError(say("Use a number above {least}.", least=least))
    if number < limits.minimum:
        raise InputError(say("Use a number of at least {least}.", least=least))
    if number > limits.maximum:
        raise InputError(say("Use a number up to {most}.", most=most))
    if limits.whole and not number.is_integer():
        raise InputError(say("Give a whole number."))
