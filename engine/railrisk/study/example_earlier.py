"""An invented earlier period of the example, derived from it by a few seeded rules."""

import zlib

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats
from railrisk.core.text import say
from railrisk.parameters.settings import Settings
from railrisk.study.model import Study
from railrisk.tables import RawTable, check
from railrisk.tables.schemas.network import NETWORK, RING_RADII_M, SUBSTANCE_LABELS
from railrisk.tables.schemas.paths import PATHS

EDITION = 2018
_NETWORK, _PATHS = say("earlier example network"), say("earlier example paths")
_BUILT_SINCE, _CUT_OTHERWISE, _RENUMBERED = "Zollikofen–Biel", "Olten–Zürich", "Olten–Bern"
# The share of the weighted petrol that the lists of 2023 still count: diesel has left them.
_WITHOUT_DIESEL = 0.7


def earlier_example(study: Study) -> Study:
    """A made-up earlier screening for a study of the example, or of a part of it.

    Each line had other tonnes, and each town fewer people. One line did not exist, one was cut into
    other segments, and one had other kilometres.
    """
    frame = study.network.frame
    existed = (frame["line"] != _BUILT_SINCE) | (frame["line"].nunique() == 1)
    rows, frame = (own[existed].reset_index(drop=True) for own in (study.network.given, frame))
    line, town = frame["line"], frame["name"]
    factors = {f"{name}_t": _drawn(line, name, 0.5, 1.4) for name in SUBSTANCE_LABELS}
    factors["petrol_t"] /= _WITHOUT_DIESEL
    for group in ("residents", "jobs"):
        factors |= {f"{group}_{ring}": _drawn(town, group, 0.8, 1.0) for ring in RING_RADII_M}
    factors["passenger_trains_per_day"] = _drawn(line, "trains", 0.85, 1.0)
    factors["hfo_factor"] = np.where(_drawn(line, "detectors", 0.5, 2.0) > 1.4, 1.2, 1.0)
    rows = rows.assign(**{name: rows[name] * by for name, by in factors.items() if name in rows})
    recut = frame["segment"][line == _CUT_OTHERWISE].shift(-4).ffill()
    rows["segment"] = recut.reindex(rows.index).fillna(frame["segment"])
    rows["km"] = frame["km"] + 39.5 * (line == _RENUMBERED)
    rows = rows.round(2).assign(
        prepared_edition=EDITION,
        petrol_list_factor=_WITHOUT_DIESEL,
        propane_list_factor=1.0,
        chlorine_list_factor=1.0,
    )
    network, paths = check(RawTable.from_frame(rows, _NETWORK), NETWORK), None
    if study.paths is not None:
        kept = study.paths.given[study.paths.given["id"].isin(rows["id"])].reset_index(drop=True)
        paths = check(RawTable.from_frame(kept, _PATHS), PATHS)
    return Study(network, paths, study.wells, settings=Settings(EDITION))


def _drawn(names: "pd.Series[str]", what: str, low: float, high: float) -> Floats:
    """A factor between `low` and `high` for each name, the same on every machine."""
    codes, distinct = pd.factorize(names, use_na_sentinel=False)
    shares = np.array([zlib.crc32(f"{name} {what}".encode()) for name in distinct]) / 2**32
    return np.asarray(low * (high / low) ** shares)[codes]
