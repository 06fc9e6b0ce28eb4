"""The track in the open, in short straight pieces, with what the files know of each."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.coordinates import LINE
from railrisk.core.messages import Message, assumption
from railrisk.core.text import say
from railrisk.files import TableSource
from railrisk.parameters.settings import Settings
from railrisk.prepare.lines.orienting import oriented
from railrisk.prepare.lines.pieces import in_box, pieces_of
from railrisk.prepare.lines.tracks import Track, dot, join_pieces
from railrisk.prepare.raw.located import locate
from railrisk.prepare.raw.opening import Opened, open_input
from railrisk.prepare.raw.publishers import translated
from railrisk.prepare.sites.attributes import Attributes, map_facts, positive_number
from railrisk.tables import Source
from railrisk.tables.schemas.prepare import LINES

PIECE_M = 40.0
_FOR_SCREENINGS = ("line_speed", "narrow_gauge")
# Half the distance between two tracks: one line for both lies that far from each.
_HALF_SPACING_M = 2.0
_MOST_TRACKS = 20
_TAGS = ("railway", "bridge", "tracks", "maxspeed", "maxspeed:forward", "maxspeed:backward")
_TRACK_COUNTS = ("tracks", "anzahl_spuren", "anzahlstreckengleise")
_READ_HERE = (*_TAGS, *_TRACK_COUNTS, "service", "kunstbaute", "rail_speed_kmh")
_FASTEST_KMH = 600.0
# A sharper turn is a corner of the drawing, and no bend of the track.
_SHARPEST_BEND = np.radians(45)
# Between two points further apart than this, the track is taken to be straight but for its ends.
_LONGEST_BEND_M = 400.0


@dataclass(frozen=True, eq=False)
class Pieces:
    """Straight pieces of lines, in the order of drawing. `tangent` has the length 1."""

    middle: Floats
    tangent: Floats
    length: Floats

    def __len__(self) -> int:
        return len(self.length)

    def __getitem__(self, rows: Bools | Ints) -> "Pieces":
        return Pieces(self.middle[rows], self.tangent[rows], self.length[rows])

    def point(self, along_m: Floats) -> Floats:
        """The point on each piece at this distance from its middle."""
        return self.middle + self.tangent * along_m[:, None]

    def nearest_to(self, points: Floats, beyond_m: float = 0.0) -> Floats:
        """The nearest point on each piece, which is drawn out by `beyond_m` at both ends."""
        half_m = self.length / 2 + beyond_m
        along_m = np.einsum("ij,ij->i", points - self.middle, self.tangent)
        return self.point(along_m.clip(-half_m, half_m))


def cut(start: Floats, end: Floats, longest_m: float) -> tuple[Pieces, Ints, Floats]:
    """Cuts each chord into equal pieces.

    With each piece come its chord, and how far along that its middle lies.
    """
    vector = end - start
    length = np.hypot(*vector.T)
    counts = np.ceil(length / longest_m - 1e-9).astype(np.intp).clip(0)
    chord = np.repeat(np.arange(len(start)), counts)
    step = length[chord] / counts[chord]
    along_m = (np.arange(len(chord)) - (np.cumsum(counts) - counts)[chord] + 0.5) * step
    tangent = vector[chord] / length[chord, None]
    return Pieces(start[chord] + tangent * along_m[:, None], tangent, step), chord, along_m


@dataclass(frozen=True, eq=False)
class OpenTrack:
    """The track outside tunnels, in straight pieces. `facts` has a row for each piece.

    They are line, km, km_per_m, accuracy_m, speed (empty where not given), yard, bridge, and
    whether the open track `begins` or `ends` with it.
    """

    pieces: Pieces
    facts: pd.DataFrame
    source: Source

    def without(self, hidden: Bools) -> "OpenTrack":
        facts = self.facts.assign(
            begins=self.facts["begins"] | np.roll(hidden, 1),
            ends=self.facts["ends"] | np.roll(hidden, -1),
        )
        return OpenTrack(self.pieces[~hidden], facts[~hidden].reset_index(drop=True), self.source)


def read_track(source: TableSource, settings: Settings, messages: list[Message]) -> OpenTrack:
    opened = _with_side_tracks(open_input(source, "lines", LINES))
    read_here = frozenset(header for header in opened.headers if header.lower() in _READ_HERE)
    table = locate(translated(replace(opened, used=read_here), "lines", LINES), LINES, (LINE,))
    messages += [message for message in table.messages if message.code not in _FOR_SCREENINGS]
    drawn = oriented(pieces_of(table, messages), table, in_box(table, None), None, messages)
    tracks = join_pieces(drawn)
    attributes = Attributes(opened.raw.frame.loc[table.rows], _TAGS)

    xy = np.concatenate([track.xy for track in tracks])
    owner = np.repeat(np.arange(len(tracks)), [len(track.xy) for track in tracks])
    chords = np.flatnonzero((owner[:-1] == owner[1:]) & (np.hypot(*np.diff(xy, axis=0).T) > 1e-3))
    pieces, chord, along_m = cut(xy[chords], xy[chords + 1], PIECE_M)
    measures = np.concatenate([track.measures for track in tracks])[chords][chord] + along_m
    track_of = owner[chords][chord]
    rows, km, km_per_m = _along(tracks, track_of, measures)

    accuracy_m = np.full(len(pieces), settings.optional_number("line_accuracy_m"), np.float64)
    if np.isnan(accuracy_m).all():
        usual_m = map_facts()["accuracy_m"][attributes.kind_of_file("railway", "fclass")]
        bends_m = _bend_error_m(xy[chords + 1] - xy[chords], owner[chords])
        count = attributes.numbers(positive_number, *_TRACK_COUNTS)
        aside_m = np.where(count <= _MOST_TRACKS, np.maximum(count - 1, 0), 0) * _HALF_SPACING_M
        accuracy_m = np.maximum(bends_m[chord], usual_m) + aside_m[rows]
    text = say(
        "The nearest track is taken to lie within {metres:g} m of the drawn line.",
        metres=accuracy_m.min().round(1),
    )
    messages.append(assumption("line_accuracy", text).about(table.name))
    speed = attributes.speeds_kmh("rail_speed_kmh")
    facts = {
        "line": pd.array([track.line for track in tracks], "str").take(track_of),
        "km": km,
        "km_per_m": km_per_m,
        "accuracy_m": accuracy_m,
        "speed": np.where(speed <= _FASTEST_KMH, speed, np.nan)[rows],
        "yard": (table.texts("track_type") == "yard")[rows],
        "bridge": attributes.on_bridge()[rows],
        "begins": np.diff(track_of, prepend=-1) != 0,
        "ends": np.diff(track_of, append=-1) != 0,
    }
    in_tunnel = (table.texts("track_type") == "tunnel")[rows]
    return OpenTrack(pieces, pd.DataFrame(facts), table.source).without(in_tunnel)


def _with_side_tracks(opened: Opened) -> Opened:
    """The layer with its sidings and crossovers marked as yards.

    The screenings leave sidings out and keep yards, but a siding may be the nearest track.
    """
    frame = opened.raw.frame
    service = Attributes(frame, ["service"]).texts("service")
    if not (side := service.isin(["siding", "crossover"])).any():
        return opened
    header = next((name for name in frame.columns if name.lower() == "service"), "service")
    frame = frame.assign(**{header: service.mask(side, "yard")})
    return replace(opened, raw=replace(opened.raw, frame=frame))


def _along(tracks: list[Track], track_of: Ints, measures: Floats) -> tuple[Ints, Floats, Floats]:
    """The layer's row, the km, and the km per metre at these places."""
    parts = np.split(measures, np.searchsorted(track_of, np.arange(1, len(tracks))))
    found = [
        (track.rows(at), track.km(at), (track.km(at + 1e-3) - track.km(at)) * 1e3)
        for track, at in zip(tracks, parts, strict=True)
    ]
    rows, km, km_per_m = (np.concatenate(values) for values in zip(*found, strict=True))
    return rows, km, km_per_m


def _bend_error_m(chords: Floats, owner: Ints) -> Floats:
    """How far an arc lies from its chord: length × the mean turn at its ends / 8."""
    length = np.hypot(*chords.T)
    tangent = chords / length[:, None]
    turn = np.arccos(dot(tangent[:-1], tangent[1:]).clip(-1, 1))
    turn = np.where((owner[:-1] == owner[1:]) & (turn < _SHARPEST_BEND), turn, 0.0)
    angle = (np.append(turn, 0) + np.append(0, turn)) / 2
    return np.asarray(np.minimum(length, _LONGEST_BEND_M) * angle / 8)
