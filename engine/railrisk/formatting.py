"""Numbers as people read them."""

import math
from bisect import bisect_left

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
EMPTY = "–"


def rounded(value: float, digits: int = 2) -> str:
    """To significant digits, with a power of ten where the number is very small or large.

    >>> [rounded(value) for value in (0, 0.012345, 1234.5, 3.21e-8, float("nan"))]
    ['0', '0.012', '1,200', '3.2 × 10⁻⁸', '–']
    """
    if math.isnan(value):
        return EMPTY
    if value == 0 or math.isinf(value):
        return f"{value:g}".replace("inf", "∞")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -4 <= int(exponent) < 7:
        return f"{float(f'{mantissa}e{exponent}'):,.{digits + 7}g}"
    return f"{float(mantissa):.{digits}g} × {power_of_ten(int(exponent))}"


def rounded_between(value: float, limits: tuple[float, ...]) -> str:
    """With as many digits as it takes to stay on its side of each of the rising limits.

    >>> rounded_between(0.1004, (0.01, 0.1, 1)), rounded_between(0.1234, (0.01, 0.1, 1))
    ('0.1004', '0.12')
    """
    for digits in range(2, 10):
        shown = float(f"{value:.{digits}g}")
        if bisect_left(limits, shown) == bisect_left(limits, value):
            break
    return rounded(value, digits)


def power_of_ten(exponent: int) -> str:
    return f"10{str(exponent).translate(_SUPERSCRIPTS)}"


def once_in(frequency_per_year: float) -> str:
    """A frequency as a span of years.

    >>> once_in(4.2e-8), once_in(2e-3)
    ('once in 24 million years', 'once in 500 years')
    """
    years = 1 / frequency_per_year
    for size, word in ((1e9, "billion "), (1e6, "million "), (1, "")):
        if years >= size:
            return f"once in {rounded(years / size)} {word}years"
    return f"{rounded(frequency_per_year)} times a year"


def percent(share: float) -> str:
    """To a tenth, but never rounded to none or all.

    >>> percent(0.973), percent(0.9999), percent(0.0002)
    ('97.3 %', '> 99.9 %', '< 0.1 %')
    """
    if 0 < share < 0.001:
        return "< 0.1 %"
    if 0.999 < share < 1:
        return "> 99.9 %"
    return f"{round(share * 100, 1):g} %"


def counted(number: int, noun: str) -> str:
    """With a plural where it needs one.

    >>> counted(1, "segment"), counted(1200, "segment")
    ('1 segment', '1,200 segments')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def words(name: str) -> str:
    """A name from the code as a label.

    >>> words("mineral_oil")
    'Mineral oil'
    """
    return name.replace("_", " ").capitalize()
