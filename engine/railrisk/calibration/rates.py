"""From accident statistics to release rates (P 2.4.2, U 5.2)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.resources import DATA_DIR, load_toml
from railrisk.core.text import say
from railrisk.parameters.declarations import EDITIONS
from railrisk.parameters.settings import Settings
from railrisk.tables import Table
from railrisk.tables.provenance import HasProvenance, Provenance

BASE_EDITION = EDITIONS[-1]
# The published traffic never moved by more than 12 % from one year to the next.
_PLAUSIBLE_TRAFFIC_STEP = 1.25
_HUNDRED_METRES_PER_KM = 10


@dataclass(frozen=True, eq=False)
class Trend:
    """The trend of the accident rate.

    `series` gains the columns `rate` and `trend`, in accidents per train-km.
    """

    series: pd.DataFrame
    yearly_change: float

    @property
    def year(self) -> int:
        return int(self.series["year"].iloc[-1])

    @property
    def rate(self) -> float:
        """The trend's value in the last year."""
        return float(self.series["trend"].iloc[-1])

    @property
    def mean_rate(self) -> float:
        return float(self.series["rate"].mean())

    @property
    def quotient(self) -> float:
        return self.rate / self.mean_rate

    @property
    def mean_releases_per_year(self) -> float:
        return float(self.series["major_releases"].mean())

    @property
    def releases_per_year(self) -> float:
        """Major releases to expect on the whole network in the last year."""
        return self.mean_releases_per_year * self.quotient


@dataclass(frozen=True, eq=False)
class Calibration(HasProvenance):
    """The rates of a next edition: the latest edition's × `factor`, the quotient of the trends.

    `rates` has `switch_class`, `published_rate` and `derived_rate`, per wagon and 100 m.
    """

    trend: Trend
    published_trend: Trend
    factor: float
    rates: pd.DataFrame
    provenance: Provenance

    @property
    def parameters(self) -> dict[str, float]:
        """The derived rates, as `parameters=` and `--set` take them."""
        pairs = zip(self.rates["switch_class"], self.rates["derived_rate"], strict=True)
        return {f"release_rate.{name}": float(f"{rate:.4g}") for name, rate in pairs}


def published_series() -> pd.DataFrame:
    return pd.read_csv(DATA_DIR / "calibration" / "accidents.csv")


def fit_trend(series: pd.DataFrame) -> Trend:
    """A straight line through the logarithm of the yearly rates, of which zeros have none."""
    rate = (series["derailments"] + series["collisions"]) / (series["million_train_km"] * 1e6)
    fitted = rate > 0
    if fitted.sum() < 2:
        message = say("Fewer than two years have an accident, so there is no trend.")
        raise InputError(Problem(message, say("Check derailments and collisions.")))
    years = series["year"] - series["year"].iloc[-1]
    slope, intercept = np.polyfit(years[fitted], np.log(rate[fitted]), 1)
    trend = np.exp(intercept + slope * years)
    return Trend(series.assign(rate=rate, trend=trend), float(np.expm1(slope)))


def first_trend() -> Trend:
    """The trend behind the 2014 edition."""
    series = published_series()
    return fit_trend(series[series["year"] <= load_toml("calibration/switch_classes.toml")["year"]])


def rates_by_switch_class(releases_per_year: float) -> dict[str, float]:
    """The release rate per wagon and 100 m of each switch class.

    The classes and the traffic are those of the 2014 edition.

    For stations and for open line, releases = R × (km_many + few_factor × km_few + f × km_none).
    The two equations are linear in R and R × f.
    """
    data = load_toml("calibration/switch_classes.toml")
    few_factor, in_stations = 1 / data["few_divisor"], data["station_share"]
    wagon_km = [data["wagon_km"][track_type] for track_type in ("station", "open")]
    many, none = np.linalg.solve(
        [[km["many"] + few_factor * km["few"], km["none"]] for km in wagon_km],
        [releases_per_year * in_stations, releases_per_year * (1 - in_stations)],
    )
    per_km = {"many": many, "few": few_factor * many, "none": none}
    return {name: float(rate) / _HUNDRED_METRES_PER_KM for name, rate in per_km.items()}


def calibrate(added: Table | None = None) -> Calibration:
    """Refits the trend with the `added` years and scales the latest edition's rates with it."""
    published = published_series()
    series = published if added is None else _merged(published, added)
    trend, published_trend = fit_trend(series), fit_trend(published)
    factor = trend.rate / published_trend.rate
    settings = Settings(BASE_EDITION)
    official = pd.Series(settings.table("release_rate"))
    rates = pd.DataFrame({"published_rate": official, "derived_rate": official * factor})
    messages = () if added is None else _messages(trend.series, published)
    return Calibration(
        trend,
        published_trend,
        factor,
        rates.reset_index(names="switch_class"),
        Provenance.of(settings, [added], messages),
    )


def _merged(published: pd.DataFrame, added: Table) -> pd.DataFrame:
    given = added.frame[list(published)].astype({"year": int}).set_index("year")
    merged = given.combine_first(published.set_index("year")).fillna({"major_releases": 0})
    return merged.sort_index().reset_index()[list(published)].astype(published.dtypes)


def _messages(series: pd.DataFrame, published: pd.DataFrame) -> Iterator[Message]:
    now, before = series.set_index("year"), published.set_index("year")
    differs = (now.loc[before.index, before.columns] != before).any(axis=1)
    step = now["million_train_km"] / now["million_train_km"].shift()
    releases_before = before["major_releases"].reindex(now.index, fill_value=0)
    span = pd.RangeIndex(now.index.min(), now.index.max())
    if years := _year_runs(before.index[differs]):
        text = say("The published figures are replaced for {years}.", years=years)
        yield assumption("published_years_replaced", text)
    if years := _year_runs(span[~span.isin(now.index)]):
        text = say("The series lacks {years}; the trend is carried across the gap.", years=years)
        yield assumption("years_missing", text)
    if years := _year_runs(now.index[now["rate"] == 0]):
        text = say(
            "There was no accident in {years}. A rate of 0 has no logarithm and is left out of the"
            " fit, so the trend tends to be overestimated.",
            years=years,
        )
        yield warning("years_without_accident", text)
    if years := _year_runs(now.index[np.maximum(step, 1 / step) > _PLAUSIBLE_TRAFFIC_STEP]):
        text = say(
            "Traffic jumps by a factor of more than {factor:g} in {years}: is it given in million "
            "train-km, for the whole network?",
            factor=_PLAUSIBLE_TRAFFIC_STEP,
            years=years,
        )
        yield warning("traffic_jumps", text)
    if years := _year_runs(now.index[now["major_releases"] != releases_before]):
        text = say(
            "Major releases given for {years} change the expected releases a year but not the "
            "rates, which the method scales with the accident trend alone.",
            years=years,
        )
        yield assumption("releases_leave_rates", text)


def _year_runs(years: "pd.Index[int]") -> str:
    """
    >>> _year_runs(pd.Index([2024, 2025, 2026, 2030]))
    '2024–2026, 2030'
    """
    runs = np.split(years.to_numpy(), np.flatnonzero(np.diff(years) > 1) + 1)
    return ", ".join(
        f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs if len(run)
    )
