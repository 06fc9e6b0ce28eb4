"""The accident trend, and the rates that added years would give."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from railrisk.calibration import (
    BASE_EDITION,
    Calibration,
    calibrate,
    first_trend,
    rates_by_switch_class,
)
from railrisk.charts.calibration import PER_TRAIN_KM, RATE_UNIT, trend_figure
from railrisk.dashboard import display, state
from railrisk.dashboard.chart import chart
from railrisk.dashboard.display import Figure
from railrisk.dashboard.method.years import edit_years
from railrisk.dashboard.text import bullets, show_error
from railrisk.dashboard.transfer import Download, downloads
from railrisk.errors import InputError
from railrisk.formatting import rounded, words
from railrisk.parameters import show_value
from railrisk.settings import Settings

_SWITCHES = {"many": "Many switches", "few": "Few switches", "none": "No switches"}


def show_calibration() -> None:
    st.write(
        "Major releases are too rare to show a trend, so the release rates follow that of "
        "derailments and collisions (P 2.4.2, U 5.2)."
    )
    head = st.container()
    st.subheader(f"Add years after {BASE_EDITION}", anchor=False)
    try:
        result, usable = calibrate(edit_years()), True
    except InputError as error:
        result, usable = calibrate(), False
        show_error(error, "Your years are not used yet.")
    if result.notices:
        st.info(bullets(result.notices))
    with head:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            _show_figures(result)
            logarithmic = st.toggle("Logarithmic scale")
        chart(trend_figure(result, logarithmic), "trend")
    _show_rates(result, usable)
    _show_working(result)


def _show_figures(result: Calibration) -> None:
    trend = result.trend
    releases = trend.releases_per_year
    display.figures(
        [
            Figure(f"Trend in {trend.year}", rounded(trend.rate * PER_TRAIN_KM, 3), "", RATE_UNIT),
            Figure("Change", f"{trend.yearly_change * 100:+.1f} %".replace("-", "−"), "", "a year"),
            Figure("Major releases to expect", rounded(releases, 3), "", "a year, whole network"),
        ]
    )


def _show_rates(result: Calibration, usable: bool) -> None:
    st.subheader("Release rates per wagon and 100 m", anchor=False)
    settings, derived = state.study().settings, result.factor != 1
    rates = result.rates.set_index("switch_class")
    rows: dict[str, dict[Any, float]] = {
        f"Edition {BASE_EDITION}": rates["published_rate"].to_dict()
    }
    if derived:
        rows[f"With your years (× {result.factor:.3f})"] = rates["derived_rate"].to_dict()
    rows["This study"] = settings.table("release_rate")
    _rate_table(rows)
    in_use = derived and settings.with_values(result.parameters) == settings
    right_edition = settings.edition == BASE_EDITION
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Use these rates in the study",
            type="primary",
            disabled=not derived or in_use or not right_edition,
            on_click=state.set_parameters,
            args=(result.parameters,),
        )
        if any(name in settings.changed for name in result.parameters):
            st.button(
                "Back to the official rates",
                on_click=lambda: state.update(
                    settings=state.study().settings.without(["release_rate"])
                ),
            )
        if not derived:
            st.caption("Add a year to derive the rates of a next edition.")
        elif not right_edition:
            st.caption(f"They continue the {BASE_EDITION} edition: choose it in the sidebar first.")
    if derived:
        options = (f"--set {name}={show_value(rate)}" for name, rate in result.parameters.items())
        st.code(" ".join(options), language=None, wrap_lines=True)
    if usable:
        offered = [
            Download("Accident series", "accidents", lambda: result.trend.series),
            Download("Release rates", "release-rates", lambda: result.rates),
        ]
        downloads(offered, result.provenance, "calibration")


def _show_working(result: Calibration) -> None:
    if box := display.fold("The working: from accidents to rates"):
        first = first_trend()
        steps = {
            f"To {trend.year}{note}": {
                f"Trend in the last year, {RATE_UNIT}": trend.rate * PER_TRAIN_KM,
                "÷ mean of the yearly rates": trend.mean_rate * PER_TRAIN_KM,
                "× mean major releases a year": trend.mean_releases_per_year,
                "= major releases to expect a year": trend.releases_per_year,
            }
            for trend, note in [
                (first, ""),
                (result.published_trend, ""),
                *([(result.trend, ", with your years")] if result.factor != 1 else []),
            ]
        }
        with box:
            st.table(pd.DataFrame(steps).map(lambda value: rounded(value, 3)), width="content")
            st.write(
                f"The 2014 edition spreads the releases of {first.year} over the tank-wagon-km of "
                "stations and open line (P table 6). Each later edition multiplies the rates by "
                "its trend over the one before; the switch classes changed in 2018."
            )
            _rate_table(
                {
                    "Computed here": rates_by_switch_class(first.releases_per_year),
                    "Edition 2014, as printed": Settings(2014).table("release_rate"),
                }
            )
    if box := display.fold("The series, year by year"):
        series = result.trend.series
        scaled = series.assign(
            rate=series["rate"] * PER_TRAIN_KM, trend=series["trend"] * PER_TRAIN_KM
        )
        heads = {name: words(name) for name in series.columns}
        rates = {
            name: st.column_config.NumberColumn(f"{heads[name]} {RATE_UNIT}", format="%.2f")
            for name in ("rate", "trend")
        }
        heads["million_train_km"] = "Million train-km"
        box.dataframe(scaled.iloc[::-1], hide_index=True, column_config={**heads, **rates})


def _rate_table(rows: Mapping[str, Mapping[Any, float]]) -> None:
    table = pd.DataFrame(rows).T.rename(columns=_SWITCHES)
    st.table(table.map(_rate_text), width="content")


def _rate_text(rate: float) -> str:
    """A printed rate keeps its two digits, and a computed one gets three."""
    return rounded(rate, 2 if float(f"{rate:.2g}") == rate else 3)
