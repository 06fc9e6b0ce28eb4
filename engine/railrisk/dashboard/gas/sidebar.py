"""The sliders of the release, derived from the declared inputs."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from railrisk.core.text import say, tr
from railrisk.dashboard import state
from railrisk.dashboard.gas import release
from railrisk.dashboard.number_field import (
    Limits,
    number_field,
)
from railrisk.gas.inputs import Input, inputs
from railrisk.gas.presets import presets
from railrisk.gas.substances import PLAIN, named_gas
from railrisk.gas.words import show_duration

_LOG_STEPS = (1, 1.5, 2, 3, 5, 7)
_GIVEN_BY = {False: say("Rate"), True: say("Hole")}
_TANK = tuple(name for name, entry in inputs().items() if entry.tank)
_AIR = ("temperature_c", "humidity_pct", "pressure_kpa", "wind_height_m")
_PEOPLE = ("exposure_min", "receptor_height_m", "averaging_s")


def show_sliders() -> None:
    with st.sidebar:
        _show_presets()
        values = release.current().values()
        _show_source(values)
        for name in ("wind_m_s", "stability", "roughness_m", "air_changes_per_h"):
            _widget(name, values)
        with st.expander(tr("Gas and tank")):
            _show_gas_and_tank(values)
        with st.expander(tr("Air")):
            for name in _AIR:
                _widget(name, values)
        with st.expander(tr("Exposure and averaging")):
            if values.get("gas", "chlorine") == "chlorine":
                probits = named_gas("chlorine").probits
                _choice("probit", values, {name: p.label for name, p in probits.items()})
            for name in _PEOPLE:
                _widget(name, values)


def _show_presets() -> None:
    chosen = release.current()
    st.selectbox(
        tr("Start from"),
        list(presets()),
        format_func=lambda name: str(presets()[name].label),
        **state.bound("gas:preset", chosen.preset, release.start_from),
        help=tr("The screening's three leak sizes, and five accidents in the USA."),
    )
    st.button(
        tr("Back to the preset"),
        icon=":material/restart_alt:",
        disabled=not (chosen.changes or chosen.from_hole),
        on_click=lambda: release.start_from(chosen.preset),
        width="stretch",
    )


def _show_source(values: Mapping[str, object]) -> None:
    liquid = values.get("gas") != PLAIN and values.get("phase") != "vapour"
    st.segmented_control(
        tr("Release given by"),
        list(_GIVEN_BY),
        format_func=lambda hole: str(_GIVEN_BY[hole]),
        required=True,
        **state.bound(
            "gas:source", "hole_mm" in values, lambda hole: release.choose(from_hole=hole)
        ),
        disabled=not liquid,
        help=tr("A rate and a duration, or a hole in a tank of liquefied gas."),
        width="stretch",
    )
    for name in ("hole_mm", "rate_kg_s", "duration_s"):
        if name in values:
            _widget(name, values)


def _show_gas_and_tank(values: Mapping[str, object]) -> None:
    gases = inputs()["gas"].choices
    _choice(
        "gas", values, {g: tr("Plain gas") if g == PLAIN else named_gas(g).label for g in gases}
    )
    if values.get("gas") == PLAIN:
        _widget("molar_mass_g_mol", values)
    else:
        _choice("phase", values, {"liquid": tr("Liquid that flashes"), "vapour": tr("Vapour")})
    if "hole_mm" in values:
        for name in (*_TANK, "discharge_coefficient"):
            _widget(name, values)
    for name, unset in (
        ("tank_temperature_c", tr("same as the air")),
        ("jet_speed_m_s", tr("calculated")),
    ):
        entry, value = inputs()[name], values.get(name)
        number_field(
            f"{entry.label} ({entry.shown_unit})",
            f"gas:{name}",
            float(value) if isinstance(value, int | float) else None,
            Limits(*entry.range, entry.unit),
            store=partial(release.change, name),
            optional=True,
            placeholder=unset,
            help=entry.help,
        )


def _choice(name: str, values: Mapping[str, object], labels: Mapping[str, str]) -> None:
    common = _bound(inputs()[name], values.get(name, next(iter(labels))))
    st.selectbox(options=list(labels), format_func=lambda option: str(labels[option]), **common)


def _widget(name: str, values: Mapping[str, object]) -> None:
    entry = inputs()[name]
    value = entry.parse(values.get(name, entry.default))
    common = _bound(entry, value)
    if isinstance(value, str):
        st.select_slider(options=entry.choices, **common)
    elif entry.log:
        show: Callable[[float], str] = show_duration if entry.unit == "s" else entry.show
        st.select_slider(
            options=_log_stops(entry), format_func=lambda value: str(show(value)), **common
        )
    else:
        low, high = entry.range
        st.slider(
            min_value=float(low),
            max_value=float(high),
            step=float(entry.step or 1),
            format=f"%.4g {str(entry.shown_unit).replace('%', '%%')}".strip(),
            **common,
        )


def _log_stops(entry: Input) -> list[float]:
    """Round stops, the present value, and the preset's own so that a slider can go back to it."""
    stops = np.outer(10.0 ** np.arange(-5, 5), _LOG_STEPS).round(10).ravel().tolist()
    if entry.unit == "s":
        stops = [1, 2, 5, 10, 20, 30, 45, 60, 90, 120, 180, 300, 600, 900, 1200, 1800]
        stops += [hours * 3600 for hours in (0.75, 1, 1.5, 2, 3, 6, 12)]
    held = release.current().values().get(entry.name)
    own = (held, release.preset().release.get(entry.name), entry.start, entry.default, *entry.range)
    low, high = entry.range
    return sorted(
        {float(v) for v in (*stops, *own) if isinstance(v, int | float) and low <= v <= high}
    )


def _bound(entry: Input, value: object) -> dict[str, Any]:
    return {
        "label": str(entry.label),
        "help": str(entry.help),
        **state.bound(f"gas:{entry.name}", value, lambda new: release.change(entry.name, new)),
    }
