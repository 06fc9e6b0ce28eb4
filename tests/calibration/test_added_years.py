import math
import statistics

import pandas as pd
import pytest

from railrisk.api.calibration import calibrate_release_rates
from railrisk.calibration.rates import fit_trend, published_series
from railrisk.core.errors import InputError
from railrisk.files import Upload, export_bytes
from railrisk.parameters.settings import Settings

COLUMNS = ["year", "derailments", "collisions", "million_train_km"]


def years(*rows):
    return pd.DataFrame(list(rows), columns=COLUMNS)


def trend_by_hand(rows, year):
    points = [(y, math.log((d + c) / km / 1e6)) for y, d, c, km in rows if d + c]
    slope, intercept = statistics.linear_regression(*zip(*points, strict=True))
    return math.exp(intercept + slope * year)


def test_an_exact_exponential_is_recovered():
    trend = fit_trend(years((2000, 4, 4, 100), (2001, 2, 2, 100), (2002, 1, 3, 200)))
    assert trend.rate * 1e8 == pytest.approx(2)
    assert trend.yearly_change == pytest.approx(-0.5)


@pytest.mark.parametrize("nothing_new", [None, years(), published_series()])
def test_without_new_figures_the_rates_are_the_official_ones(nothing_new):
    result = calibrate_release_rates(nothing_new)
    assert result.factor == 1
    assert result.notices == ()
    assert Settings().with_values(result.parameters) == Settings()


@pytest.mark.parametrize("derailments", [9, 0])
def test_added_years_scale_the_2023_rates_with_the_trend(derailments):
    added = [(2025, derailments, 0, 203), (2024, 2, 3, 201)]
    published = published_series()[COLUMNS].to_numpy().tolist()
    factor = trend_by_hand(published + added, 2025) / trend_by_hand(published, 2023)
    result = calibrate_release_rates(years(*added))
    assert result.trend.year == 2025
    assert (result.rates["derived_rate"] / factor * 1e10).tolist() == pytest.approx(
        [3.2, 1.6, 0.16]
    )
    assert result.parameters["release_rate.many"] * 1e10 == pytest.approx(3.2 * factor, rel=5e-4)


@pytest.mark.parametrize(
    ("added", "words"),
    [
        (years((2024, 0, 0, 200)), "no accident in 2024"),
        (years((2027, 1, 1, 200)), "lacks 2024–2026"),
        (years((2015, 1, 1, 190)), "replaced for 2015"),
        (years((2024, 1, 1, 2000)), "Traffic jumps"),
        (years((2024, 1, 1, 200)).assign(major_releases=1), "not the rates"),
    ],
)
def test_what_a_reader_must_know_is_the_one_notice(added, words):
    (notice,) = calibrate_release_rates(added).notices
    assert words in notice


@pytest.mark.parametrize(
    ("added", "column"),
    [
        (years((2024, 1, 1, 200), (2024, 2, 2, 200)), "year"),
        (years((24, 1, 1, 200)), "year"),
        (years((2024.5, 1, 1, 200)), "year"),
        (years((2024, -1, 1, 200)), "derailments"),
        (years((2024, 1, None, 200)), "collisions"),
        (years((2024, 1, 1, 0)), "million_train_km"),
        (years((2024, 1, 1, 200e6)), "million_train_km"),
    ],
)
def test_bad_years_are_refused_by_row_and_column(added, column):
    with pytest.raises(InputError) as refusal:
        calibrate_release_rates(added)
    assert {problem.column for problem in refusal.value.problems} == {column}
    assert refusal.value.problems[0].row


def test_a_series_without_accidents_is_refused():
    with pytest.raises(InputError, match="no trend"):
        calibrate_release_rates(published_series().assign(derailments=0, collisions=0))


def test_a_file_is_recorded_in_the_provenance(tmp_path):
    years((2024, 1, 1, 200)).to_csv(tmp_path / "new.csv", index=False)
    assert calibrate_release_rates(tmp_path / "new.csv").provenance.sources[0].name == "new.csv"


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_a_downloaded_series_can_be_read_back(file_format):
    first = calibrate_release_rates(years((2024, 3, 4, 201.5)))
    upload = Upload(f"accidents.{file_format}", export_bytes(first.trend.series, file_format))
    assert calibrate_release_rates(upload).factor == first.factor
