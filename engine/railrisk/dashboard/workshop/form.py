"""The dialog in which a measure is made or changed."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any, get_args

import numpy as np
import streamlit as st

from railrisk.charts.geometry import network_geometry
from railrisk.core.errors import InputError
from railrisk.core.text import Text, plural, say, say_in, tr
from railrisk.dashboard import state
from railrisk.dashboard.number_field import (
    MEND_THE_FIELDS,
    Entry,
    Limits,
    forget_typed,
    number_field,
)
from railrisk.dashboard.text import escaped, show_error
from railrisk.dashboard.workshop.project_choice import PEOPLE_LABELS, PEOPLE_LIMITS, USUAL_RESIDENTS
from railrisk.screening.frequency import SPEED_CLASSES_KMH
from railrisk.screening.verdicts import segment_titles
from railrisk.study.editing import misfit
from railrisk.study.measures import (
    LONGEST_NAME,
    AnyMeasure,
    Measure,
    Substance,
    measure_by_id,
    parse_measure,
    with_changed,
    with_measure,
)
from railrisk.study.model import Study
from railrisk.tables.schemas.network import RING_RADII_M, SUBSTANCE_LABELS

Fields = dict[str, Any]
_LABELS = {kind.model_fields["kind"].default: kind.LABEL for kind in get_args(AnyMeasure)}
_CHANGES = {"multiply": say("Multiply"), "add": say("Add tonnes"), "set": say("Set to")}
_PLACES = {
    "chosen": say("Chosen segments"),
    "line": say("The whole line"),
    "stretch": say("A chosen stretch"),
    "network": say("The whole network"),
}
_SWITCHES = {"few": say_in("switches", "Few"), "none": say_in("switches", "None")}
_ACCESS = {
    "very_good": say_in("access", "Very good"),
    "good": say_in("access", "Good"),
    "medium": say_in("access", "Medium"),
}
_NONE_CHOSEN = {
    "segments": say("Choose at least one segment."),
    "substances": say("Choose at least one substance."),
}
_PROJECT_BESIDE_LINE_M = 100
_KEY = "measure_form:"


def measure_dialog(segment: str | None, measure_id: str = "") -> None:
    """Opens the dialog for a new measure, or for the study's measure with this id."""
    forget_typed(_KEY)
    st.dialog(tr("Measure"), width="medium")(_form)(segment, measure_id)


def _form(segment: str | None, measure_id: str) -> None:
    study = state.study()
    held = measure_by_id(study.measures, measure_id)
    old: Fields = {} if held is None else held.model_dump()
    kind = old.get("kind") or st.selectbox(
        tr("Kind of measure"), _LABELS, format_func=lambda name: str(_LABELS[name])
    )
    if kind == "building_project":
        fields = _project(study, segment, old)
    else:
        fields = _VALUES[kind](study, old) | {"segments": _segments(study, segment, old)}
    name = st.text_input(
        tr("Name"), old.get("name", ""), max_chars=LONGEST_NAME, placeholder=str(_LABELS[kind])
    )
    if st.button(tr("Add") if held is None else tr("Apply"), type="primary"):
        try:
            measure = _checked(
                study, old | fields | {"kind": kind, "name": name.strip() or str(_LABELS[kind])}
            )
        except InputError as error:
            show_error(error, tr("This measure is not complete."))
            return
        put = with_measure if held is None else with_changed
        state.update(measures=put(study.measures, measure))
        st.rerun()


def _checked(study: Study, fields: Fields) -> Measure:
    entries = {name: entry for name, entry in fields.items() if isinstance(entry, Entry)}
    if any(entry.refused for entry in entries.values()):
        raise InputError(MEND_THE_FIELDS)
    fields = fields | {name: entry.value for name, entry in entries.items()}
    for name, remedy in _NONE_CHOSEN.items():
        if name in fields and not fields[name]:
            raise InputError(remedy)
    measure = parse_measure(fields)
    if problem := misfit(measure, study.network):
        raise InputError(problem.message)
    return measure


def _segments(study: Study, segment: str | None, old: Fields) -> list[str]:
    frame = study.network.frame
    first = frame.drop_duplicates("segment")
    every: list[str] = first["segment"].tolist()
    lines = frame["line"][frame["segment"] == segment].dropna()
    possible = {"line": len(lines), "stretch": len(study.stretches)}
    places = {name: label for name, label in _PLACES.items() if possible.get(name, True)}
    place = _choice(tr("Where"), places)
    if place == "network":
        return every
    if place == "stretch":
        return _segments_of_stretch(study)
    if place == "line":
        on_line: list[str] = frame["segment"][frame["line"] == lines.iloc[0]].unique().tolist()
        found = plural(
            "{line}: {count} segment.",
            "{line}: {count:,} segments.",
            len(on_line),
            line=lines.iloc[0],
        )
        st.caption(escaped(found))
        return on_line
    titles = dict(zip(every, segment_titles(first), strict=True))
    named = [name for name in old.get("segments", [segment]) if name in titles]
    return st.multiselect(tr("Segments"), titles, named, format_func=titles.__getitem__)


def _segments_of_stretch(study: Study) -> list[str]:
    stretches = {own.id: own for own in study.stretches}
    chosen = st.selectbox(tr("Stretch"), stretches, format_func=lambda own: stretches[own].name)
    stretch = stretches[chosen]
    try:
        touched: list[str] = (
            study.network.frame["segment"][stretch.rows(study.network)].unique().tolist()
        )
    except InputError as error:
        show_error(error)
        return []
    told = plural(
        "The measure acts on the whole of {count} segment.",
        "The measure acts on the whole of {count:,} segments.",
        len(touched),
    )
    st.caption(str(told))
    return touched


def _speed(study: Study, old: Fields) -> Fields:
    now = old.get("speed_kmh", 40)
    speed = st.select_slider(
        tr("Highest speed"),
        sorted({*SPEED_CLASSES_KMH, now}),
        now,
        format_func=lambda speed: tr("{speed:g} km/h", speed=speed),
        help=tr("For trains with dangerous goods. Slower sections keep their speed."),
    )
    return {"speed_kmh": speed}


def _switches(study: Study, old: Fields) -> Fields:
    help = tr("The class of switches within 150 m. Sections with fewer keep their class.")
    chosen = _choice(tr("Switches at most"), _SWITCHES, old.get("switch_class"), help)
    return {"switch_class": chosen}


def _detector(study: Study, old: Fields) -> Fields:
    ends = study.settings.table("detector_class_end_km")
    factors = study.settings.table("detector_class_factor")
    covers = {
        factors[name]: tr(
            "{near:g}–{far:g} km (factor {factor:g})",
            near=ends[nearer],
            far=ends[name],
            factor=factors[name],
        )
        for nearer, name in pairwise(ends)
    }
    if (own := old.get("hfo_factor")) is not None:
        covers.setdefault(own, tr("Factor {factor:g}", factor=own))
    factor = st.radio(
        tr("Distance from the last detector, in both directions"),
        covers,
        list(covers).index(own) if own else 0,
        format_func=covers.__getitem__,
        help=tr(
            "A hot-box detector finds overheated axles and brakes before a train derails. Track "
            "with better coverage keeps it."
        ),
    )
    return {"hfo_factor": factor}


def _tonnage(study: Study, old: Fields) -> Fields:
    substances = st.multiselect(
        tr("Substances"),
        get_args(Substance),
        old.get("substances", ["chlorine"]),
        format_func=lambda name: str(SUBSTANCE_LABELS[name]),
        help=tr(
            "The first three count for people and the others for water. Petrol wagons count in "
            "both, so change petrol and mineral oil together."
        ),
    )
    change = _choice(tr("Change"), _CHANGES, old.get("change"))
    label, usual, unit = tr("Weighted tonnes a year, each"), 1e4, "t"
    if change == "multiply":
        label, usual, unit = tr("Factor"), 0.5, ""
    value = old["amount"] if old.get("change") == change else usual
    amount = number_field(label, f"{_KEY}{change}", value, Limits(0, 1e12, unit))
    return {"substances": substances, "change": change, "amount": amount}


def _access(study: Study, old: Fields) -> Fields:
    help = tr(
        "It raises the chance of an evacuation in time. A station always counts as very good."
    )
    return {"access": _choice(tr("Access for rescuers at least"), _ACCESS, old.get("access"), help)}


def _retention(study: Study, old: Fields) -> Fields:
    st.caption(
        tr("A basin holds back what is spilled on the track, but not what is spilled beside it.")
    )
    return {}


def _project(study: Study, segment: str | None, old: Fields) -> Fields:
    left, right = st.columns(2)
    people = old or {"residents": USUAL_RESIDENTS}
    fields: Fields = {}
    for (name, label), cell in zip(PEOPLE_LABELS.items(), [left, right] * 2, strict=True):
        with cell:
            fields[name] = number_field(label, _KEY + name, people.get(name, 0), PEOPLE_LIMITS)
    st.caption(tr("To place it on the map or give it an outline, use the tab “Building project”."))
    if old.get("area"):
        return fields
    x, y = (old["x"], old["y"]) if old else _beside(study, segment)
    with left:
        fields["x"] = east = number_field(tr("East (LV95, m)"), f"{_KEY}x", x, Limits(unit="m"))
    with right:
        fields["y"] = north = number_field(tr("North (LV95, m)"), f"{_KEY}y", y, Limits(unit="m"))
    if east.value is None or north.value is None:
        return fields
    network = study.network
    distance = np.hypot(network.numbers("x") - east.value, network.numbers("y") - north.value)
    if not np.isnan(distance).all():
        nearest = int(np.nanargmin(distance))
        place = plural(
            "It lies {metres:,.0f} m from sub-element {nearest}, and counts in the rings of "
            "{count} sub-element.",
            "It lies {metres:,.0f} m from sub-element {nearest}, and counts in the rings of "
            "{count:,} sub-elements.",
            (distance <= RING_RADII_M[-1]).sum(),
            metres=distance[nearest],
            nearest=network.frame["id"].iloc[nearest],
        )
        st.caption(escaped(place))
    return fields


def _beside(study: Study, segment: str | None) -> tuple[float, float]:
    """A first guess of the place: beside the middle of the segment."""
    geometry = network_geometry(study.network)
    if segment is None or not len(placed := geometry.of_segment(segment)):
        return 0.0, 0.0
    middle = placed[len(placed) // 2]
    east, north = geometry.ends[middle] - geometry.starts[middle]
    across = np.array([north, -east]) / np.hypot(east, north)
    x, y = (geometry.centres[middle] + across * _PROJECT_BESIDE_LINE_M).round().tolist()
    return x, y


def _choice(
    label: str, labels: Mapping[str, Text], now: str | None = None, help: str | None = None
) -> str:
    position = list(labels).index(now) if now else 0
    return st.radio(
        label, list(labels), position, lambda name: str(labels[name]), horizontal=True, help=help
    )


_VALUES: dict[str, Callable[[Study, Fields], Fields]] = {
    "speed_limit": _speed,
    "fewer_switches": _switches,
    "detector": _detector,
    "tonnage": _tonnage,
    "better_access": _access,
    "retention": _retention,
}
