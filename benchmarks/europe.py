"""Two million sub-elements, about all of Europe's railways, through the command line."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import SWISS_SIZE, Measurement, command_in_new_process, network_of
from railrisk.files import write_file
from railrisk.study.example import example_frame

ROWS = 2_000_000
COMMANDS = {
    "personnel": (),
    "environment": ("--paths", "{folder}/paths.csv"),
}


def run() -> Iterator[Measurement]:
    peaks = {}
    for rows in (ROWS // 4, ROWS):
        with tempfile.TemporaryDirectory() as folder:
            _write_tables(Path(folder), rows)
            for command, options in COMMANDS.items():
                elapsed, peaks[command, rows] = command_in_new_process(
                    command,
                    f"{folder}/network.csv",
                    *(option.format(folder=folder) for option in options),
                    f"--out={folder}/{command}",
                )
                if rows == ROWS:
                    peak, name = peaks[command, rows], f"railrisk {command}"
                    yield Measurement(name, elapsed, "s")
                    yield Measurement(f"{name}: peak memory", peak, "MB", at_most=1500)
                    growth = peak / peaks[command, ROWS // 4]
                    yield Measurement(f"{name}: ÷ that for a quarter", growth, "×", at_most=1.25)


def _write_tables(folder: Path, rows: int) -> None:
    swiss, paths = network_of(SWISS_SIZE), example_frame("paths")
    paths["id"] += "-0"
    pieces = {f"-{first}": swiss.head(rows - first) for first in range(0, rows, SWISS_SIZE)}
    write_file(
        folder / "network.csv",
        (part.assign(id=part["id"] + n, segment=part["segment"] + n) for n, part in pieces.items()),
    )
    write_file(
        folder / "paths.csv",
        (
            paths.assign(id=paths["id"] + n)[paths["id"].isin(part["id"])]
            for n, part in pieces.items()
        ),
    )
