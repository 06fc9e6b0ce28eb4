"""Where the track runs, and so where the three spills of a sub-element start (E 3)."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely

from railrisk.core.arrays import Bools, Floats
from railrisk.core.errors import InputError
from railrisk.core.messages import Message, assumption, info
from railrisk.core.resources import load_toml
from railrisk.core.text import Text, joined, plural, say
from railrisk.files.layers import Geometries
from railrisk.prepare.tracing.directions import Neighbourhood
from railrisk.tables import Findings, Schema, Table
from railrisk.tables.schemas.common import position_in_lv95
from railrisk.tables.schemas.network import LINE_COLUMNS, NETWORK, OUTSIDE_METHOD

_OWN_COLUMNS = {
    column.name: replace(column, required=column.name == "id", quiet_default=True)
    for column in LINE_COLUMNS
}
# Tracing needs the places only, so it can come before the traffic is known.
TRACED_NETWORK = Schema(
    "network",
    tuple(_OWN_COLUMNS.values()),
    (position_in_lv95,),
    neighbours=tuple(column for column in NETWORK.columns if column.name not in _OWN_COLUMNS),
)

# In lengths of a sub-element: how far an axis reaches either way from the centre. A little over
# half closes the gaps on the outside of a curve.
_AXIS_REACH = 0.55


class OpenLine:
    """The sub-elements outside tunnels and yards, with their centres and directions."""

    def __init__(self, network: Table) -> None:
        self.rows = np.flatnonzero(~network.frame["track_type"].isin(OUTSIDE_METHOD))
        self.ids = network.frame["id"].iloc[self.rows]
        self.messages: list[Message] = []
        centres = network.frame[["x", "y"]].to_numpy(dtype=np.float64)
        self.centres: Floats = centres[self.rows]
        self._demand_places(network)
        self._ahead = self._directions(network, centres)
        reach = self._ahead * (network.numbers("length_m")[self.rows, None] * _AXIS_REACH)
        axes = shapely.linestrings(np.stack([self.centres - reach, self.centres + reach], axis=1))
        self._axes = shapely.STRtree(np.asarray(axes))
        if outside := len(network) - len(self.rows):
            self.messages.append(
                info(
                    "not_traced",
                    plural(
                        "{count} sub-element lies in a tunnel or yard and gets no paths.",
                        "{count:,} sub-elements lie in tunnels or yards and get no paths.",
                        outside,
                    ),
                )
            )

    @property
    def origins(self) -> Floats:
        """Each sub-element's places of release: centre, left and right, seen along the line."""
        offset_m = load_toml("environment/tracing.toml")["side_offset_m"]
        to_left = self._ahead[:, ::-1] * np.array([-offset_m, offset_m])
        return np.stack([self.centres, self.centres + to_left, self.centres - to_left], axis=1)

    @property
    def axes(self) -> Geometries:
        return self._axes.geometries

    def axes_near(self, point: shapely.Point, distance_m: float) -> shapely.MultiLineString:
        near = self._axes.query(point, predicate="dwithin", distance=distance_m)
        return shapely.MultiLineString(list(self.axes[near]))

    def crossed_by(self, lines: Geometries) -> Bools:
        crossed = np.zeros(len(lines), dtype=np.bool_)
        crossed[self._axes.query(lines, predicate="intersects")[0]] = True
        return crossed

    def _demand_places(self, network: Table) -> None:
        unplaced = np.isnan(self.centres[:, 0])
        findings = Findings(network.source.name, network.rows[self.rows], self.ids)
        message, remedy = (
            say("No path can be traced without a position."),
            say("Give x and y, or lon and lat."),
        )
        if not len(self.rows):
            findings.refuse(
                "track_type",
                say("All of the line lies in tunnels or yards."),
                say("Trace an open line."),
            )
        elif unplaced.all():
            findings.refuse(("x", "y"), message, remedy)
        else:
            findings.refuse_rows(unplaced, ("x", "y"), message, remedy)
        if findings.problems:
            raise InputError(findings.problems)

    def _directions(self, network: Table, centres: Floats) -> Floats:
        """The line's directions as unit vectors, from `bearing_deg` or else the best known."""
        bearing = np.radians(network.numbers("bearing_deg")[self.rows])
        ahead = np.column_stack([np.sin(bearing), np.cos(bearing)])
        around = Neighbourhood(network, centres)
        sources: dict[Text, Callable[[], Floats]] = {
            say(
                "The direction is taken from the neighbours, in the order of km or else of "
                "the rows."
            ): around.by_order,
            say(
                "The direction is taken from the shape of the line, which neither km nor the "
                "rows follow, so left and right may be swapped."
            ): around.by_shape,
            say(
                "The direction is taken from the nearest sub-element, so left and right may "
                "be swapped."
            ): around.to_nearest,
            say(
                "The direction is unknown, for lack of a neighbour, and is taken as east."
            ): lambda: np.tile([1.0, 0.0], (len(centres), 1)),
        }
        for how, vectors in sources.items():
            if (missing := np.isnan(ahead[:, 0])).any():
                found = vectors()[self.rows]
                length = np.linalg.norm(found, axis=1)
                if (taken := missing & (length > 0)).any():
                    ahead[taken] = found[taken] / length[taken, None]
                    text = plural(
                        "The direction of the line is not given for {count} sub-element.",
                        "The direction of the line is not given for {count:,} sub-elements.",
                        taken.sum(),
                    )
                    self.messages.append(assumption("no_bearing", joined([text, how])))
        return ahead
