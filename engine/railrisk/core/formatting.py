"""Numbers as people read them."""

import math
from bisect import bisect_left

from railrisk.core.text import Text, numeral, say

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
EMPTY = "–"


def rounded(value: float, digits: int = 2) -> Text:
    """The value to significant digits, with a power of ten where it is very small or large.

    >>> [rounded(value) for value in (0, 0.012345, 1234.5, 3.21e-8, float("nan"))]
    ['0', '0.012', '1,200', '3.2 × 10⁻⁸', '–']
    """
    if math.isnan(value):
        return numeral(EMPTY)
    if value == 0 or math.isinf(value):
        return numeral(f"{value:g}".replace("inf", "∞"))
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -4 <= int(exponent) < 7:
        return numeral(f"{float(f'{mantissa}e{exponent}'):,.{digits + 7}g}")
    return numeral(f"{float(mantissa):.{digits}g} × {power_of_ten(int(exponent))}")


def rounded_between(value: float, limits: tuple[float, ...]) -> Text:
    """The value with as many digits as it takes to stay on its side of each rising limit.

    >>> rounded_between(0.1004, (0.01, 0.1, 1)), rounded_between(0.1234, (0.01, 0.1, 1))
    ('0.1004', '0.12')
    """
    for digits in range(2, 10):
        shown = float(f"{value:.{digits}g}")
        if bisect_left(limits, shown) == bisect_left(limits, value):
            break
    return rounded(value, digits)


def spelt(value: float, spec: str = "g") -> Text:
    """The value as `format` writes it, with the reader's separators.

    >>> spelt(1234.56, ",.1f")
    '1,234.6'
    """
    return numeral(format(value, spec))


def value_words(value: float | bool | str | None) -> str:
    """A parameter's value or a cell, for reading and not for typing.

    >>> [value_words(value) for value in (True, None, 0.25, "linear")]
    ['yes', 'none', '0.25', 'linear']
    """
    if isinstance(value, bool):
        return say("yes") if value else say("no")
    if value is None:
        return say("none")
    return value if isinstance(value, str) else spelt(value, ".10g")


def power_of_ten(exponent: int) -> str:
    return f"10{str(exponent).translate(_SUPERSCRIPTS)}"


def once_in(frequency_per_year: float) -> Text:
    """A frequency as a span of years.

    >>> once_in(4.2e-8), once_in(2e-3)
    ('once in 24 million years', 'once in 500 years')
    """
    years = 1 / frequency_per_year
    if years >= 1e9:
        return say("once in {number} billion years", number=rounded(years / 1e9))
    if years >= 1e6:
        return say("once in {number} million years", number=rounded(years / 1e6))
    if years >= 1:
        return say("once in {number} years", number=rounded(years))
    return say("{number} times a year", number=rounded(frequency_per_year))


def percent(share: float) -> Text:
    """The share in per cent, to a tenth, but never rounded to none or all.

    >>> percent(0.973), percent(0.9999), percent(0.0002)
    ('97.3 %', '> 99.9 %', '< 0.1 %')
    """
    if 0 < share < 0.001:
        return numeral("< 0.1 %")
    if 0.999 < share < 1:
        return numeral("> 99.9 %")
    return numeral(f"{round(share * 100, 1):g} %")


def kilometres(km: float) -> Text:
    """A short length does not round to nothing.

    >>> kilometres(1234.56), kilometres(0.04), kilometres(0)
    ('1,234.6 km', '40 m', '0.0 km')
    """
    return numeral(f"{rounded(km * 1000).english} m" if 0 < km < 0.095 else f"{km:,.1f} km")
