"""The sections and yards of Annex 1.2a that a network lacks."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from railrisk.core.arrays import Floats, Ints
from railrisk.core.messages import Message, warning
from railrisk.core.text import Text, joined, plural, say
from railrisk.prepare.inputs import Box
from railrisk.prepare.lines.railway import Railway
from railrisk.prepare.ordinance.annex import Span, Yard
from railrisk.prepare.ordinance.marking import official_km

# Between two centres lie 100 m, and a junction may be drawn a little beside its kilometre.
_GAP_M = 300.0


def not_built(
    railway: Railway, spans: Sequence[Span], yards: Sequence[Yard], box: Box | None
) -> Iterator[Message]:
    """Warns of the listed sections and yards that the network lacks.

    It names all that is missing, wholly or in part, unless it is known to lie beyond the box.
    """
    of_line, kms = railway.marks.groupby("line").indices, official_km(railway.marks)
    elements, interpolated = (railway.marks[n].to_numpy() for n in ("element", "interpolated"))
    names: dict[str, Text | str] = {}
    for span in spans:
        name, own = span.section.name, np.array(of_line.get(span.section.line, ()), np.intp)
        own = own[span.holds(kms[own])]
        passed = np.concatenate([span.points, railway.xy[elements[own]]])
        if name in names or (span.is_known and len(passed) > 1 and _beyond(passed, box)):
            continue
        if not len(own):
            names[name] = name
        elif km := _missing_km(railway, span, kms[own], elements[own]):
            names[name] = say("{section} ({km:,.1f} km of it)", section=name, km=km)
        elif np.isinf(span.km_to - span.km_from) and interpolated[own].all():
            # A bare line has its number only as far as its last operating point.
            names[name] = say("{section} (its end)", section=name)
    if names:
        text = plural(
            "{count} section of the Ordinance's list could not be built, since the files lack its "
            "track or its operating points: {sections}.",
            "{count:,} sections of the Ordinance's list could not be built, since the files lack "
            "their track or their operating points: {sections}.",
            len(names),
            sections=joined(names.values(), ", "),
        )
        yield warning("sections_not_built", text)
    absent = [
        yard.name
        for yard in yards
        if not shapely.contains_xy(yard.outline, *railway.xy.T).any()
        and (yard.outline.is_empty or not _beyond(shapely.get_coordinates(yard.outline), box))
    ]
    if absent:
        text = say(
            "These yards of the Ordinance's list are not marked, since the files lack their track "
            "or their operating points: {yards}.",
            yards=joined(absent, ", "),
        )
        yield warning("yards_not_built", text)


def _missing_km(railway: Railway, span: Span, kms: Floats, elements: Ints) -> float:
    """The kilometres of a span that the network lacks.

    Where the kilometres jump and the track runs on, nothing is missing.
    """
    xy, kms = railway.xy[elements[np.argsort(kms)]], np.sort(kms)
    step_km = railway.length[elements].max() / 1000
    between = np.minimum(np.diff(kms), np.linalg.norm(np.diff(xy, axis=0), axis=1) / 1000)
    at_ends = np.array([kms[0] - span.km_from, span.km_to - kms[-1]])
    gaps = np.append(between - step_km, at_ends[np.isfinite(at_ends)] - step_km / 2)
    return float(gaps[gaps > _GAP_M / 1000].sum())


def _beyond(xy: Floats, box: Box | None) -> bool:
    return box is not None and not ((xy.max(axis=0) >= box[:2]) & (xy.min(axis=0) <= box[2:])).all()
