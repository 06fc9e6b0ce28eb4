"""What the range costs: a network with doubts against the same one with every cell given."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

from benchmarks.harness import Measurement, network_of, times_as_long
from railrisk.files import load_table
from railrisk.parameters.settings import Settings
from railrisk.personnel.assessment import assess
from railrisk.tables import Table
from railrisk.tables.schemas.network import PERSONNEL_NETWORK


def run() -> Iterator[Measurement]:
    complete = network_of()
    defaults = ["speed_kmh", "hfo_factor", "passengers_per_train", "access"]
    prepared = complete.drop(columns=defaults).assign(assumed="switch_class")
    doubtful = {
        "assumed switches": complete.assign(assumed="switch_class"),
        "unknown chlorine": complete.assign(chlorine_t=None),
        "five assumed inputs": prepared,
        "five assumed and unknown trains": prepared.assign(passenger_trains_per_day=None),
    }
    plain = partial(_tables, load_table(complete, PERSONNEL_NETWORK))
    for name, frame in doubtful.items():
        work = partial(_tables, load_table(frame, PERSONNEL_NETWORK))
        yield Measurement(f"Time, {name}", times_as_long(work, plain), "×", at_most=2)
        yield Measurement(f"Memory, {name}", _peak(work) / _peak(plain), "×", at_most=2)


def _tables(network: Table) -> object:
    result = assess(network, Settings())
    return result.segments, result.subelements


def _peak(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak
