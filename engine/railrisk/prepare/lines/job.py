"""What the steps of a preparation share."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats
from railrisk.core.messages import Message
from railrisk.core.text import Text
from railrisk.parameters.settings import Settings
from railrisk.prepare.inputs import extent_in_km
from railrisk.prepare.lines.railway import Railway
from railrisk.prepare.raw.located import Located
from railrisk.tables import fold

# A step's result: network columns, indexed by sub-element, empty where it knows nothing.
Columns = pd.DataFrame


def code_key(code: str) -> str:
    """The key by which an operating point's code is looked up.

    Only its case is ignored: RU is Rupperswil and RUE is Rüti, although `fold` makes them one.
    """
    return code.upper()


@dataclass(eq=False)
class Places:
    """Operating points by code and name, in LV95. A later table wins over an earlier one."""

    by_code: dict[str, Floats] = field(default_factory=dict)
    by_name: dict[str, Floats] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.by_code or self.by_name)

    def add(self, table: Located) -> None:
        placed = table.take(~np.isnan(table.xy[:, 0]))
        for column, known, key in (
            ("name", self.by_name, fold),
            ("code", self.by_code, code_key),
            ("uic", self.by_code, code_key),
        ):
            pairs = zip(placed.texts(column), placed.xy, strict=True)
            known |= {key(text): xy for text, xy in pairs if text}

    def find(self, text: str) -> Floats | None:
        """The position of the operating point with this code or name, or None.

        Capitals are tried as a code first, and anything else as a name: RUE is not Rue.
        """
        coded, named = self.by_code.get(code_key(text)), self.by_name.get(fold(text))
        first, second = (coded, named) if text.isupper() else (named, coded)
        return second if first is None else first


@dataclass(eq=False)
class Job:
    """What the steps of one preparation share: the railway, the settings and the messages.

    `layout` has the id and segment of the sub-elements asked for, in the network's order. `listing`
    has the columns on the Ordinance for all sub-elements.
    """

    railway: Railway
    layout: Columns
    listing: Columns
    settings: Settings
    messages: list[Message]
    places: Places = field(default_factory=Places)

    def warn(self, code: str, text: Text, file: str = "") -> None:
        self.messages.append(Message(code, "warning", text, file))

    def assume(self, code: str, text: Text, file: str = "") -> None:
        self.messages.append(Message(code, "assumption", text, file))

    def inform(self, code: str, text: Text, file: str = "") -> None:
        self.messages.append(Message(code, "info", text, file))

    def columns(self, **values: Any) -> Columns:
        return pd.DataFrame(values, index=pd.RangeIndex(len(self.railway)))

    def extent(self, chosen: Any) -> Text | None:
        """How much of the network asked for is chosen, if anything is."""
        inside = self.railway.inside
        rows = np.asarray(chosen, dtype=bool)[inside]
        return extent_in_km(self.railway.length[inside], rows, self.railway.own_marks[inside])
