"""A headroom that is typed back in keeps the rating, and a millionth more does not."""

import pandas as pd
import pytest

from railrisk import assess_personnel, solve_headroom
from tests.support import CASES

NETWORK = pd.read_csv(CASES / "headroom-typed-back" / "network.csv")
TONNES = ["petrol_t", "propane_t", "chlorine_t"]


def changed(headroom, column, share):
    amount = NETWORK["id"].map(headroom.set_index("segment")[column]) * share
    if column.startswith("more_"):
        name = column.removeprefix("more_")
        return NETWORK.assign(**{name: NETWORK[name] + amount})
    return NETWORK.assign(**NETWORK[TONNES].mul(amount, axis=0))


@pytest.mark.parametrize("edition", [2014, 2018, 2023])
@pytest.mark.parametrize(
    "column", ["more_propane_t", "more_chlorine_t", "tonnes_factor", "tonnes_factor_for_wanted"]
)
def test_the_rating_holds_at_the_figure(edition, column):
    headroom = solve_headroom(NETWORK, edition=edition).segments
    kept = headroom["wanted_rating" if column.endswith("wanted") else "rating"].tolist()
    at, beyond = (
        assess_personnel(changed(headroom, column, share), edition=edition).segments["rating"]
        for share in (1, 1 + 1e-6)
    )
    assert at.tolist() == kept
    assert (beyond.to_numpy() != kept).all()
