import numpy as np
import pytest

from railrisk import simulate_gas
from railrisk.gas.effects import lethality, scaled
from railrisk.gas.substances import Probit
from railrisk.gas.words import lethality_sentence, reaches


def test_a_scaled_probit_is_that_of_a_scaled_concentration():
    probit, mg_m3, minutes = Probit("", a=-6.35, b=0.5, n=2.75), 500, 20
    expected = lethality(probit, (4 * mg_m3) ** 2.75 * minutes)
    assert lethality(scaled(probit, 4), mg_m3**2.75 * minutes) == pytest.approx(expected)


def test_the_band_of_a_level_ends_where_the_model_has_9_times_or_a_quarter_of_it():
    result = simulate_gas(preset="large_leak")
    idlh = result.thresholds.set_index("criterion").loc["AEGL-3"]
    ends = [idlh["distance_low_m"], idlh["distance_high_m"]]
    ends = [metres for metres in ends if not np.isnan(metres)]
    there = simulate_gas(preset="large_leak", distances_m=ends).distances["concentration_ppm"]
    assert (there / idlh["level"]).tolist() == pytest.approx([9, 1 / 4][: len(ends)], rel=0.02)
    _, half, band = reaches(result.thresholds)[1]
    assert ends and f"{half} {band}" in lethality_sentence(result.thresholds)
