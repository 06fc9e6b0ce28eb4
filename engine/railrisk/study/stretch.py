"""A choice of sub-elements that is rated as one. It is kept as a rule, and so follows the data."""

from dataclasses import dataclass

import pandas as pd

from railrisk.core.arrays import Bools
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say, some_of
from railrisk.study.ids import first_id
from railrisk.tables import Table

_SHOWN_COLUMNS = 12


@dataclass(frozen=True)
class Stretch:
    """The rows whose `column` holds one of `values`, and whose middle lies within `km`, if given.

    So `segment` chooses several segments, and `line` with `km` goes from one point to another.
    """

    name: str
    column: str
    values: tuple[str, ...]
    km: tuple[float, float] | None = None
    id: str = ""

    def __post_init__(self) -> None:
        if not self.id:
            object.__setattr__(self, "id", first_id(self.name))

    def chooses_as(self, other: "Stretch") -> bool:
        return (self.column, self.values, self.km) == (other.column, other.values, other.km)

    def rows(self, network: Table) -> Bools:
        """Which rows of the network lie in the stretch.

        Raises `InputError` where the network has none of it, or lacks one of the values.
        """
        cells = shared_values(network, self.column)
        chosen = cells.isin(self.values)
        remedy = say("Remove the stretch, and choose it anew.")
        if lacking := sorted(set(self.values) - set(cells[chosen].unique())):
            message = say(
                "The column {column} does not hold {values}.",
                column=self.column,
                values=some_of(lacking),
            )
            raise InputError(Problem(message, remedy, network.source.name))
        if self.km is not None:
            chosen &= network.frame["km"].between(min(self.km), max(self.km))
        if not chosen.any():
            message = say("No sub-element lies in this stretch.")
            raise InputError(Problem(message, say("Choose a longer one."), network.source.name))
        return chosen.to_numpy()


def shared_values(network: Table, column: str) -> "pd.Series[str]":
    """A column as text, in which 650 and 650.0 are the same. Its name may be in any case."""
    frame = network.frame
    alike = [str(name) for name in frame if str(name).casefold() == column.strip().casefold()]
    if not alike:
        choices = some_of(("line", "name", *network.passed_through), _SHOWN_COLUMNS)
        message = say("There is no column '{column}' to group by.", column=column)
        remedy = say("Use a column of the network, such as {columns}.", columns=choices)
        raise InputError(Problem(message, remedy, network.source.name))
    cells = frame[column if column in alike else alike[0]]
    text = cells.astype("str").where(cells.notna()).str.strip()
    if cells.dtype.kind == "f":
        text = text.str.removesuffix(".0")
    return text.where(text != "")
