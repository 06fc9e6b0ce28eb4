"""Timing and memory, measured side by side in one run."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from railrisk.core.languages import LANGUAGES
from railrisk.study.example import example_frame
from railrisk.study.model import TABLE_SCHEMAS, Study
from railrisk.tables import RawTable, check

SWISS_SIZE = 16_442
# With the lines that carry no dangerous goods.
WHOLE_COUNTRY = 50_000
# The public rail geometry, if it lies beside the checkout; its terms keep it out of the project.
EDGES = Path(__file__).resolve().parents[2] / "shared" / "open-data" / "rail" / "edges.geojson"
LANGUAGE_VARIABLE = "BENCHMARK_LANGUAGE"
# Linux's own peak counter starts afresh with each program, unlike getrusage's.
_REPORT_PEAK = """
import atexit, pathlib, re, sys
status = pathlib.Path("/proc/self/status")
peak = lambda: re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1]
atexit.register(lambda: print(peak(), file=sys.stderr))
"""


@dataclass(frozen=True)
class Measurement:
    """A figure and the bound that it should keep, if it has one."""

    name: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def times_as_long(slow: Callable[[], object], quick: Callable[[], object], turns: int = 7) -> float:
    """The median ratio of runs in turns, so that a drift of the machine's speed cancels out."""
    return float(np.median([seconds(slow, 1) / seconds(quick, 3) for _ in range(turns)]))


def best_of_three(measure: Callable[[], float], at_most: float) -> float:
    """The median of three turns, or of two where a third could not change the outcome."""
    turns = [measure(), measure()]
    if min(turns) <= at_most < max(turns):
        turns.append(measure())
    return float(np.median(turns))


def language() -> str:
    """The language of the pages: `BENCHMARK_LANGUAGE=de make bench ONLY=sliders`."""
    code = os.environ.get(LANGUAGE_VARIABLE, "en")
    if code not in LANGUAGES:
        raise SystemExit(f"{LANGUAGE_VARIABLE} must be one of {', '.join(LANGUAGES)}.")
    return code


def in_new_process(code: str) -> tuple[float, float]:
    """The seconds and the peak memory in MB of Python code, imports included."""
    start = time.perf_counter()
    run = subprocess.run(
        [sys.executable, "-c", _REPORT_PEAK + code], capture_output=True, text=True, check=False
    )
    elapsed = time.perf_counter() - start
    if run.returncode:
        raise RuntimeError(run.stderr)
    return elapsed, int(run.stderr.split()[-1]) / 1024


def command_in_new_process(*arguments: object) -> tuple[float, float]:
    """`in_new_process` for `railrisk ARGUMENTS`."""
    return in_new_process(f"from railrisk.cli import main; main({[str(a) for a in arguments]!r})")


def tiled(table: pd.DataFrame, copies: int, names: tuple[str, ...]) -> pd.DataFrame:
    """Copies of a table, told apart by a suffix in the columns `names`."""
    parts = (table.assign(**{n: table[n] + f"-{copy}" for n in names}) for copy in range(copies))
    return pd.concat(parts, ignore_index=True)


def study_of(rows: int) -> Study:
    """The example repeated to this size, each copy 3 km north of the last. Its tunnels stay."""

    def repeated(name: str, ids: tuple[str, ...]) -> pd.DataFrame:
        example = example_frame(name)
        table = tiled(example, -(-rows // len(example_frame("network"))), ids)
        north = table.index.to_numpy() // len(example) * 3000.0
        return table.assign(**{y: table[y] + north for y in ("y", "y_from", "y_to") if y in table})

    network = repeated("network", ("id", "segment")).head(rows)
    paths, sites = repeated("paths", ("id",)), example_frame("sites")
    frames = {
        "network": network,
        "paths": paths[paths["id"].isin(network["id"])].reset_index(drop=True),
        "wells": repeated("wells", ("id",)),
        "sites": sites.assign(segment=sites["segment"] + "-0"),
    }
    tables = {n: check(RawTable.from_frame(f, n), TABLE_SCHEMAS[n]) for n, f in frames.items()}
    return Study(tables["network"], tables["paths"], tables["wells"], tables["sites"])


def network_of(rows: int = SWISS_SIZE) -> pd.DataFrame:
    """The example repeated to this size; ids end in -0, -1 and so on.

    Its tunnels are opened, so that every row counts.
    """
    example = example_frame("network").replace({"track_type": {"tunnel": "open"}})
    return tiled(example, -(-rows // len(example)), ("id", "segment")).head(rows)
