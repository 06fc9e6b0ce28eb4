"""What the workbooks of all three risks share: inputs, parameters, release frequency and curve."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from railrisk.core.text import say, tr
from railrisk.files.formula_book import Formula, Shaded, Sheet
from railrisk.parameters.declarations import catalogue
from railrisk.parameters.settings import Settings
from railrisk.screening.criteria import THRESHOLD_TOLERANCE
from railrisk.screening.frequency import SPEED_CLASSES_KMH
from railrisk.screening.indicator import IndicatorResult
from railrisk.tables.doubts import Cells
from railrisk.tables.schemas.network import NETWORK, SWITCH_CLASSES, SWITCH_COUNTS, TRACK_TYPES

ASSUMED_COLOUR, UNKNOWN_COLOUR, FIXED_COLOUR = "FFF2CC", "F8CBAD", "E7E6E6"
FREQUENCY_FORMAT = "0.000E+00"
LINE_INPUTS = ("id", "length_m", "track_type", "switch_class", "speed_kmh", "hfo_factor")
RELEASE_NOTE = say(
    "Releases per 100 m and year: rate × tonnes ÷ tonnes per wagon × speed factor × detector "
    "factor ÷ wagon divisor (P 2.4.3, formula 1; U 5.2 to 5.5)."
)
_DEFAULTS = {column.name: column.default for column in NETWORK.columns}


def position_of(cell: str, words: Iterable[str]) -> str:
    """The formula for a word's place among `words`, from 1. Another word gives an error."""
    return f"MATCH({cell},{{{','.join(f'{chr(34)}{word}{chr(34)}' for word in words)}}},0)"


def is_yes(cell: str) -> str:
    return f'OR({cell}="yes",{cell}=TRUE)'  # not for people


class Book:
    """The sheets of one segment. A parameter is listed once a formula has asked for it."""

    def __init__(
        self,
        rated: IndicatorResult,
        settings: Settings,
        segment: str,
        columns: Sequence[str],
        instead: Mapping[str, Sequence[object]] | None = None,
    ) -> None:
        """`instead` has, by column, the cells to write in place of the network's own."""
        self.rated, self.settings = rated, settings
        self.rows = rated.segmentation.rows_of(segment)
        self.names: dict[str, str] = {}
        self.inputs = Sheet("inputs", [*LINE_INPUTS, *columns], widths={"id": 20})
        self._write_inputs(instead or {})
        self.parameters = Sheet(
            "parameters",
            ["name", "value", "unit", "meaning", "source"],
            tr("The method's parameters in the {edition} edition.", edition=settings.edition),
            widths={"name": 42, "unit": 22, "meaning": 60, "source": 34},
        )
        self.sheets = [self.inputs, self.parameters]

    def add(self, sheet: Sheet) -> Sheet:
        self.sheets.append(sheet)
        return sheet

    def input(self, column: str, row: int) -> str:
        """The formula for an input, in which an empty cell takes the default, as in railrisk."""
        cell, default = self.inputs.cell(column, row), _DEFAULTS[column]
        if not default:
            return cell
        spelt = f'"{default}"' if isinstance(default, str) else default
        return f'IF({cell}="",{spelt},{cell})'

    def parameter(self, name: str) -> str:
        """A parameter's defined name.

        Its prefix keeps it apart from the column of the same name.
        """
        defined = f"p_{name.replace('.', '_')}"
        if defined not in self.names:
            self.names[defined] = self._listed(name)
        return defined

    def family(self, family: str, keys: Sequence[object]) -> str:
        """The defined name of these members, which stand one below the other."""
        defined = f"p_{family.replace('.', '_')}"
        if defined not in self.names:
            first = len(self.parameters.rows)
            for key in keys:
                self._listed(f"{family}.{key}")
            self.names[defined] = self.parameters.column("value", first, len(keys))
        return defined

    def assessed_m(self, row: int) -> Formula:
        """The formula for a sub-element's assessed length.

        Tunnels and yards are outside the method.
        """
        kind = position_of(self.inputs.cell("track_type", row), TRACK_TYPES)
        return Formula(f"IF({kind}<=2,{self.input('length_m', row)},0)")

    def line_cells(self, sheet: Sheet, row: int) -> dict[str, object]:
        """The first columns of a sheet with a row per sub-element: its share, rate and speed."""
        whole = f"SUM({sheet.column('assessed_m', 0, len(self.rows))})"
        switches = position_of(self.inputs.cell("switch_class", row), SWITCH_CLASSES)
        return {
            "id": Formula(self.inputs.cell("id", row)),
            "assessed_m": self.assessed_m(row),
            "weight": Formula(f"{sheet.own('assessed_m')}/{whole}"),
            "rate": Formula(f"INDEX({self.family('release_rate', SWITCH_CLASSES)},{switches})"),
            "speed_class": self.speed_class(row),
        }

    def speed_class(self, row: int, cap: str = "") -> Formula:
        """The formula for the speed class.

        It gives 1 for 10 km/h up to 10 for 100 km/h: the nearest class, halves upward.
        """
        # MIN passes over a limit whose cell is empty.
        limits = [self.parameter(name) for name in ("speed_limit_kmh", cap) if name]
        speed = f"MIN({self.input('speed_kmh', row)}+0,{','.join(limits)})"
        return Formula(f"MAX(1,MIN({len(SPEED_CLASSES_KMH)},INT({speed}/10+0.5)))")

    def by_speed(self, family: str, speed_class: str) -> str:
        return f"INDEX({self.family(family, SPEED_CLASSES_KMH)},{speed_class})"

    def releases(self, sheet: Sheet, row: int, substance: str, wagon: str, speed: str) -> str:
        """P formula 1, for all the tonnes of a substance at the class in the column `speed`."""
        tonnes = (
            f"{self.input(f'{substance}_t', row)}*{self.parameter(f'tonnes_factor.{substance}')}"
        )
        return (
            f"{sheet.own('rate')}*{tonnes}/{self.parameter(f'tonnes_per_wagon.{substance}')}"
            f"*{self.by_speed(f'speed_factor.{wagon}', sheet.own(speed))}"
            f"*{self.input('hfo_factor', row)}/{self.parameter(f'wagon_divisor.{wagon}')}"
        )

    def add_curve(self, pairs: Sheet, damage: str) -> Sheet:
        """A corner for each row of `pairs`, which has the columns `damage` and `frequency`."""
        indicator = self.rated.indicator
        threshold = self.parameter(f"{indicator}_threshold")
        at_threshold = self.parameter(f"{indicator}_limit_frequency")
        note = tr(
            "For each scenario: how often this damage or a greater one happens, the acceptability "
            "line at that damage, and their quotient. The highest quotient is the ratio "
            "({source}).",
            source=catalogue()[f"{indicator}_limit_frequency"].source,
        )
        headers = ["id", damage, "cumulative_frequency", "limit", "quotient"]
        formats = dict.fromkeys(headers[2:4], FREQUENCY_FORMAT)
        curve = self.add(Sheet("curve", headers, note, {"id": 20}, formats))
        damages, frequencies = pairs.column(damage), pairs.column("frequency")
        for row in range(len(pairs.rows)):
            own = curve.own(damage)
            if indicator == "deaths":
                limit = f"{at_threshold}*({threshold}/{own})^{self.parameter('deaths_limit_slope')}"
            else:
                per_decade = self.parameter(f"{indicator}_index_per_decade")
                limit = f"{at_threshold}*10^(({threshold}-{own})/{per_decade})"
            counts = f"{own}>={threshold}-{THRESHOLD_TOLERANCE:.9f}"
            cumulative = curve.own("cumulative_frequency")
            curve.append(
                id=Formula(pairs.cell("id", row)),
                **{damage: Formula(pairs.cell(damage, row))},
                cumulative_frequency=Formula(
                    f'IF({counts},SUMPRODUCT(({damages}>={own})*{frequencies}),"")'
                ),
                limit=Formula(f'IF({counts},{limit},"")'),
                quotient=Formula(f"IF({counts},{cumulative}/{curve.own('limit')},0)"),
            )
        return curve

    def _listed(self, name: str) -> str:
        declared, value = catalogue()[name], self.settings[name]
        self.parameters.append(
            name=name,
            value=Shaded(value, ASSUMED_COLOUR) if name in self.settings.changed else value,
            unit=str(declared.unit),
            meaning=str(declared.full_label),
            source=str(declared.source),
        )
        return self.parameters.cell("value", len(self.parameters.rows) - 1)

    def _write_inputs(self, instead: Mapping[str, Sequence[object]]) -> None:
        network, doubts = self.rated.segmentation.network, self.rated.ranges.doubts
        state, columns = Cells(network), {}
        for name in self.inputs.headers:
            values = list(instead.get(name) or network.frame[name].iloc[self.rows].tolist())
            if name in doubts:
                doubt, empty = doubts[name], state.empty(name)
                for at, row in enumerate(self.rows):
                    if doubt.unknown[row]:
                        blank = empty[row] and name not in instead
                        values[at] = Shaded(None if blank else values[at], UNKNOWN_COLOUR)
                    elif doubt.assumed[row]:
                        values[at] = Shaded(_as_typed(name, values[at]), ASSUMED_COLOUR)
            columns[name] = [v if isinstance(v, Shaded) else _as_typed(name, v) for v in values]
        for at in range(len(self.rows)):
            self.inputs.append(**{name: cells[at] for name, cells in columns.items()})


def _as_typed(column: str, value: object) -> object:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if column == "switch_class":
        return SWITCH_COUNTS.get(str(value), value)
    return None if pd.isna(value) else value
