"""The inputs of one release, as `data/gas/inputs.toml` declares them."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from railrisk.core.errors import InputError, Problem
from railrisk.core.formatting import spelt
from railrisk.core.resources import load_toml
from railrisk.core.text import Text, joined, say


@dataclass(frozen=True)
class Input:
    name: str
    label: str
    help: str
    unit: str = ""
    range: tuple[float, float] = (-math.inf, math.inf)
    choices: tuple[str, ...] = ()
    default: float | str | None = None
    start: float | None = None
    step: float | None = None
    log: bool = False
    required: bool = False
    tank: bool = False

    @property
    def shown_unit(self) -> str:
        per_hour = say("per h")
        return per_hour if self.unit == per_hour else self.unit

    @property
    def title(self) -> str:
        """How a message names it, for the page and the command alike."""
        return say("{label} ({name})", label=self.label, name=self.name)

    @property
    def remedy(self) -> Text:
        if self.choices:
            return say("Use one of {choices}.", choices=", ".join(self.choices))
        low, high = self.range
        return say("Use a number from {low:g} to {high}.", low=low, high=self.show(high))

    def show(self, value: float | str) -> str:
        return value if isinstance(value, str) else joined([spelt(value, ",g"), self.shown_unit])

    def parse(self, given: object) -> float | str:
        """The checked value of a number or word, given as such or as text."""
        text = str(given).strip()
        if self.choices:
            word = re.sub(r"[ -]", "_", text.lower()).replace("sulfur", "sulphur")
            for choice in self.choices:
                if choice.lower() == word:
                    return choice
            message = say("{input} cannot be '{value}'.", input=self.title, value=text)
            raise InputError(Problem(message, self.remedy))
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if self.range[0] <= number <= self.range[1]:
            return number
        named = {"input": self.title, "value": text.removesuffix(".0")}
        message = (
            say("{input} is '{value}', which is not a number.", **named)
            if math.isnan(number)
            else say("{input} is '{value}', which is outside the model's range.", **named)
        )
        raise InputError(Problem(message, joined([self.remedy, self.help])))


@cache
def inputs() -> Mapping[str, Input]:
    declared = {}
    for name, entry in load_toml("gas/inputs.toml").items():
        frozen = {key: tuple(entry[key]) for key in ("range", "choices") if key in entry}
        texts = {key: Text(entry[key]) for key in ("label", "help")}
        declared[name] = Input(name, **(entry | frozen | texts))
    return declared
