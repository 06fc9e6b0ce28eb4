"""How often a tank wagon releases its load, per 100 m and year (P 2.4.3, U 5.2 to 5.5)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from railrisk.core.arrays import Floats, Ints
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import joined, plural, say
from railrisk.parameters.settings import Settings
from railrisk.screening.segments import Segments
from railrisk.tables import Table
from railrisk.tables.schemas.network import SUBSTANCE_LABELS, SWITCH_CLASSES, SWITCH_COUNTS

Wagon = Literal["liquid", "gas"]

# The network's columns that change how often an accident happens, and never its damage.
FREQUENCY_COLUMNS = (
    *(f"{substance}_t" for substance in SUBSTANCE_LABELS),
    *("switch_class", "speed_kmh", "hfo_factor", "un1017_share"),
)
SPEED_CLASSES_KMH = tuple(range(10, 101, 10))
_COUNTS_OF_EDITION = {2014: ("1-4", ">4"), 2018: ("1-2", ">2"), 2023: ("1-2", ">2")}


@dataclass(frozen=True)
class ReleaseFrequency:
    """The factors of one stream of wagons, each with a value per sub-element.

    H = R × m / m_KW × f_v × f_HFO / wagon divisor (P 2.4.3, formula 1), with the rate R per wagon,
    the weighted tonnes m, the tonnes per wagon m_KW, and the factors for speed and detectors.

    One propane wagon at 80 km/h over more than 4 switches (P tables 8 and 9):

    >>> f"{ReleaseFrequency(1e-9, 42, 42, 7, 1, 1, wagon_divisor=10).per_year:.1e}"
    '1.0e-10'
    """

    rate: Floats
    tonnes: Floats
    tonnes_per_wagon: float
    speed_class: Ints
    speed_factor: Floats
    hfo_factor: Floats
    wagon_divisor: float

    @property
    def per_year(self) -> Floats:
        wagons = self.tonnes / self.tonnes_per_wagon
        return self.rate * wagons * self.speed_factor * self.hfo_factor / self.wagon_divisor


def release_frequency(
    network: Table,
    settings: Settings,
    substance: str,
    wagon: Wagon,
    *,
    share: Floats | float = 1.0,
    speed_cap_kmh: float | None = None,
    further_divisor: float = 1.0,
) -> ReleaseFrequency:
    """The release frequency of `share` of a substance's tonnes.

    The what-if tonnage and speed limit are applied.
    """
    rates = settings.table("release_rate")
    words = {name: name for name in SWITCH_CLASSES} | SWITCH_COUNTS
    rate_of_word = np.array([rates[switch_class] for switch_class in words.values()])
    speed = speed_class(network, settings, speed_cap_kmh)
    tonnes = network.numbers(f"{substance}_t") * settings.number(f"tonnes_factor.{substance}")
    return ReleaseFrequency(
        rate=rate_of_word[network.codes("switch_class", tuple(words))],
        tonnes=tonnes * share,
        tonnes_per_wagon=settings.number(f"tonnes_per_wagon.{substance}"),
        speed_class=speed,
        speed_factor=by_speed_class(settings, f"speed_factor.{wagon}")[speed],
        hfo_factor=network.numbers("hfo_factor"),
        wagon_divisor=settings.number(f"wagon_divisor.{wagon}") * further_divisor,
    )


def speed_class(network: Table, settings: Settings, cap_kmh: float | None = None) -> Ints:
    """The position in `SPEED_CLASSES_KMH`: the nearest class, halves upward, held to the table."""
    speed = network.numbers("speed_kmh")
    for limit in (settings.optional_number("speed_limit_kmh"), cap_kmh):
        if limit is not None:
            speed = np.minimum(speed, limit)
    return np.clip(np.floor(speed / 10 + 0.5), 1, len(SPEED_CLASSES_KMH)).astype(np.intp) - 1


def by_speed_class(settings: Settings, family: str) -> Floats:
    return np.array([settings.number(f"{family}.{speed}") for speed in SPEED_CLASSES_KMH])


def line_messages(segments: Segments, settings: Settings) -> Iterator[Message]:
    """What a reader must know about speeds, switch classes, editions, tunnels and yards."""
    frame = segments.network.frame
    speed = segments.network.numbers("speed_kmh")[segments.assessed]
    lowest, highest = SPEED_CLASSES_KMH[0], SPEED_CLASSES_KMH[-1]
    if held := np.count_nonzero((speed < lowest) | (speed > highest)):
        text = plural(
            "The speed lies outside {lowest} to {highest} km/h in {count} sub-element and is set "
            "to the nearest end of the method's table.",
            "The speed lies outside {lowest} to {highest} km/h in {count:,} sub-elements and is "
            "set to the nearest end of the method's table.",
            held,
            lowest=lowest,
            highest=highest,
        )
        yield assumption("speed_held", text)
    few, many = _COUNTS_OF_EDITION[settings.edition]
    if foreign := sorted(
        set(frame["switch_class"].unique()) & set(SWITCH_COUNTS) - {"0", few, many}
    ):
        read = (say("{count} as {word}", count=c, word=SWITCH_COUNTS[c]) for c in foreign)
        text = say(
            "The switch classes are those of another edition, and are read so: {classes}. The "
            "{edition} edition divides at {few} and {many} switches.",
            classes=joined(read, ", "),
            edition=settings.edition,
            few=few,
            many=many,
        )
        yield warning("switch_classes_of_other_edition", text)
    for edition in sorted(set(frame["prepared_edition"].dropna().unique()) - {settings.edition}):
        text = say(
            "The network was prepared for the {prepared:g} edition and is rated by {edition}: "
            "switch classes, speeds and weighted tonnes may differ.",
            prepared=edition,
            edition=settings.edition,
        )
        yield warning("prepared_for_other_edition", text)
    if tunnels := np.count_nonzero(frame["track_type"] == "tunnel"):
        text = plural(
            "Tunnels are outside the method: {count} sub-element is not assessed.",
            "Tunnels are outside the method: {count:,} sub-elements are not assessed.",
            tunnels,
        )
        yield assumption("tunnels", text)
    if yards := np.count_nonzero(frame["track_type"] == "yard"):
        text = plural(
            "Shunting and marshalling yards are outside the method: {count} sub-element is not "
            "assessed.",
            "Shunting and marshalling yards are outside the method: {count:,} sub-elements are not "
            "assessed.",
            yards,
        )
        yield assumption("yards", text)
