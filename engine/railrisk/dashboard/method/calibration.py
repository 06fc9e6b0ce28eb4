"""The accident trend, and the rates that added years would give."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from railrisk.calibration.rates import (
    BASE_EDITION,
    Calibration,
    calibrate,
    first_trend,
    rates_by_switch_class,
)
from railrisk.charts.calibration import PER_TRAIN_KM, RATE_UNIT, trend_figure
from railrisk.core.errors import InputError
from railrisk.core.formatting import rounded
from railrisk.core.text import numeral, say, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.chart import chart
from railrisk.dashboard.display import KeyFigure
from railrisk.dashboard.method.years import edit_years, year_heads
from railrisk.dashboard.sortable import sortable_table
from railrisk.dashboard.text import show_error
from railrisk.dashboard.transfer import Download, downloads
from railrisk.parameters.declarations import show_value
from railrisk.parameters.settings import Settings

_SWITCHES = {"many": say("Many switches"), "few": say("Few switches"), "none": say("No switches")}


def show_calibration() -> None:
    st.write(
        tr(
            "Major releases are too rare to show a trend, so the release rates follow that of "
            "derailments and collisions (P 2.4.2, U 5.2)."
        )
    )
    head = st.container()
    st.subheader(tr("Add years after {year}", year=BASE_EDITION), anchor=False)
    try:
        result, usable = calibrate(edit_years()), True
    except InputError as error:
        result, usable = calibrate(), False
        show_error(error, tr("Your years are not used yet."))
    display.warnings(result.messages)
    display.assumptions(result.messages, with_details=True)
    with head:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            _show_figures(result)
            logarithmic = st.toggle(tr("Logarithmic scale"), key="calibration:log")
        chart(trend_figure(result, logarithmic), "trend")
    _show_rates(result, usable)
    _show_working(result)


def _show_figures(result: Calibration) -> None:
    trend = result.trend
    releases = trend.releases_per_year
    display.figures(
        [
            KeyFigure(
                tr("Trend in {year}", year=trend.year),
                rounded(trend.rate * PER_TRAIN_KM, 3),
                "",
                str(RATE_UNIT),
            ),
            KeyFigure(
                tr("Change"),
                numeral(f"{trend.yearly_change * 100:+.1f} %".replace("-", "−")),
                "",
                tr("a year"),
            ),
            KeyFigure(
                tr("Major releases to expect"),
                rounded(releases, 3),
                "",
                tr("a year, whole network"),
            ),
        ]
    )


def _show_rates(result: Calibration, usable: bool) -> None:
    st.subheader(tr("Release rates per wagon and 100 m"), anchor=False)
    settings, derived = state.study().settings, result.factor != 1
    rates = result.rates.set_index("switch_class")
    rows: dict[str, dict[Any, float]] = {
        tr("Edition {edition}", edition=BASE_EDITION): rates["published_rate"].to_dict()
    }
    if derived:
        rows[tr("With your years (× {factor:.3f})", factor=result.factor)] = rates[
            "derived_rate"
        ].to_dict()
    rows[tr("This study")] = settings.table("release_rate")
    _rate_table(rows)
    in_use = derived and settings.with_values(result.parameters) == settings
    right_edition = settings.edition == BASE_EDITION
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button(
            tr("Use these rates in the study"),
            type="primary",
            disabled=not derived or in_use or not right_edition,
        ):
            state.set_parameters(result.parameters)
            st.rerun()
        if any(name in settings.changed for name in result.parameters):
            st.button(
                tr("Back to the official rates"),
                on_click=lambda: state.update(
                    settings=state.study().settings.without(["release_rate"])
                ),
            )
        if not derived:
            st.caption(tr("Add a year to derive the rates of a next edition."))
        elif not right_edition:
            st.caption(
                tr(
                    "They continue the {edition} edition: choose it in the sidebar first.",
                    edition=BASE_EDITION,
                )
            )
    if derived:
        options = (f"--set {name}={show_value(rate)}" for name, rate in result.parameters.items())
        st.code(" ".join(options), language=None, wrap_lines=True)
    if usable:
        offered = [
            Download(tr("Accident series"), "accidents", lambda: result.trend.series),
            Download(tr("Release rates"), "release-rates", lambda: result.rates),
        ]
        downloads(offered, result.provenance, "calibration")


def _show_working(result: Calibration) -> None:
    if box := display.fold(
        tr("Calculation details: from accidents to rates"), "calibration_working"
    ):
        first = first_trend()
        trends = {tr("To {year}", year=t.year): t for t in (first, result.published_trend)}
        if result.factor != 1:
            trends[tr("To {year}, with your years", year=result.trend.year)] = result.trend
        steps = {
            head: {
                tr("Trend in the last year, per 100 million train-km"): trend.rate * PER_TRAIN_KM,
                tr("÷ mean of the yearly rates"): trend.mean_rate * PER_TRAIN_KM,
                tr("× mean major releases a year"): trend.mean_releases_per_year,
                tr("= major releases to expect a year"): trend.releases_per_year,
            }
            for head, trend in trends.items()
        }
        with box:
            st.table(pd.DataFrame(steps).map(lambda value: str(rounded(value, 3))), width="content")
            st.write(
                tr(
                    "The 2014 edition spreads the releases of {year} over the tank-wagon-km of "
                    "stations and open line (P table 6). Each later edition multiplies the rates "
                    "by "
                    "its trend over the one before; the switch classes changed in 2018.",
                    year=first.year,
                )
            )
            _rate_table(
                {
                    tr("Computed here"): rates_by_switch_class(first.releases_per_year),
                    tr("Edition 2014, as printed"): Settings(2014).table("release_rate"),
                }
            )
    if box := display.fold(tr("The series, year by year"), "accident_series"):
        series = result.trend.series
        scaled = series.assign(
            rate=series["rate"] * PER_TRAIN_KM, trend=series["trend"] * PER_TRAIN_KM
        )
        heads = {
            "rate": tr("Rate per 100 million train-km"),
            "trend": tr("Trend per 100 million train-km"),
        }
        rates = {name: st.column_config.NumberColumn(h, format="%.2f") for name, h in heads.items()}
        with box:
            sortable_table(scaled.iloc[::-1], {**year_heads(), **rates})


def _rate_table(rows: Mapping[str, Mapping[Any, float]]) -> None:
    table = pd.DataFrame(rows).T.rename(columns=lambda name: str(_SWITCHES[name]))
    st.table(table.map(_rate_text), width="content")


def _rate_text(rate: float) -> str:
    """A rate as text. A printed rate keeps its two digits, and a computed one gets three."""
    return str(rounded(rate, 2 if float(f"{rate:.2g}") == rate else 3))
