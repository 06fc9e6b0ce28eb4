"""Rates a large network part by part, so that memory does not grow with it.

Each part is checked and rated as a network of its own. Wherever that could differ from doing so
with the whole, NotInPartsError is raised before anything is delivered.
"""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railrisk.cli.rated import Rate, Rated, Totals
from railrisk.errors import InputError
from railrisk.files.csv_writer import csv_blocks
from railrisk.files.inputs import MB
from railrisk.files.parts import CsvStream, NotInPartsError, network_parts
from railrisk.provenance import Provenance
from railrisk.schemas.network import loosely
from railrisk.schemas.paths import PATHS, first_stretch
from railrisk.tables import RawTable, Schema

LARGE_FILE_BYTES = 50 * MB
PART_ROWS = 200_000


def worth_trying(network: Path, others: Iterable[Path | None]) -> bool:
    """Never with a pipe, which could not be read again."""
    try:
        rereadable = all(file is None or file.is_file() for file in (network, *others))
        return rereadable and network.stat().st_size > LARGE_FILE_BYTES
    except (OSError, ValueError):
        return False


@contextmanager
def rated_in_parts(
    rate: Rate, out: Path, network: Path, schema: Schema, paths: Path | None
) -> Iterator["Joined"]:
    """The finished files wait beside `out`: the usual temporary folder may be in memory."""
    with ExitStack() as stack:
        try:
            beside = next(folder for folder in (out, *out.absolute().parents) if folder.exists())
            scratch = tempfile.TemporaryDirectory(prefix=".railrisk-", dir=beside)
            joined = Joined(Path(stack.enter_context(scratch)))
            path_rows = None if paths is None else CsvStream(paths, PATHS)
            for part, its_paths in network_parts(CsvStream(network, schema), path_rows, PART_ROWS):
                if path_rows is not None and its_paths is not None and len(its_paths.frame):
                    order = its_paths.frame.get(path_rows.headers.get("order"), pd.Series())
                    joined.demand_alike("how stretches are numbered", first_stretch(order))
                joined.add(part, rate(part, its_paths))
                del part, its_paths
            if not joined.files:
                raise NotInPartsError(f"{network.name} has no rows")
        except (InputError, OSError) as error:
            # The whole tells every problem at once, and none that only a part has.
            raise NotInPartsError("a part of it could not be rated and written") from error
        yield joined


class Joined:
    """The parts so far. Only their notices and eight bytes a name stay in memory."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.files: dict[str, Path] = {}
        self._totals: list[Totals] = []
        self._provenances: dict[str, Provenance] = {}
        self._traits: dict[str, object] = {}
        self._hashes: dict[str, list[NDArray[np.uint64]]] = {}

    def add(self, part: RawTable, rated: Rated) -> None:
        self.demand_alike("being marked as illustrative", rated.provenance.illustrative)
        self._demand_new("an id is repeated", rated.subelements["id"])
        apart = "a segment's rows do not stand together, or its name is spelt in two ways"
        self._demand_new(apart, loosely(rated.segments["segment"]))
        for name, pieces in rated.tables.items():
            self._append(name, pieces)
        self._totals.append(rated.totals)
        rows = part.frame.index
        self._provenances[f"{rows[0]:,}–{rows[-1]:,}"] = rated.provenance

    def demand_alike(self, trait: str, value: object) -> None:
        if self._traits.setdefault(trait, value) != value:
            raise NotInPartsError(f"its parts differ in {trait}")

    @property
    def totals(self) -> Totals:
        return sum(self._totals[1:], self._totals[0])

    @property
    def provenance(self) -> Provenance:
        """A notice that counts something, or that not all parts have, says where it holds."""
        first, *others = self._provenances.values()
        if not others:
            return first
        parts_of: dict[str, list[str]] = {}
        for rows, provenance in self._provenances.items():
            for notice in provenance.notices:
                parts_of.setdefault(notice, []).append(rows)
        notices = [f"The network was rated in {len(self._provenances)} parts of whole segments."]
        for notice, parts in sorted(parts_of.items(), key=lambda item: -len(item[1])):
            if len(parts) < len(self._provenances):
                notices += [f"Rows {rows} of the network: {notice}" for rows in parts]
            elif notice != first.departure and any(map(str.isdigit, notice)):
                notices.append(f"In each part: {notice}")
            else:
                notices.append(notice)
        return replace(first, notices=tuple(notices))

    def _demand_new(self, otherwise: str, names: "pd.Series[str]") -> None:
        hashes = np.unique(pd.util.hash_array(names.to_numpy(dtype=object), categorize=False))
        earlier = self._hashes.setdefault(otherwise, [])
        if any(
            (old.take(old.searchsorted(hashes), mode="clip") == hashes).any() for old in earlier
        ):
            raise NotInPartsError(otherwise)
        earlier.append(hashes)

    def _append(self, name: str, pieces: Iterable[pd.DataFrame]) -> None:
        blocks = csv_blocks(pieces)
        header = next(blocks)
        self.demand_alike(f"the columns of {name}", header)
        with (self._folder / name).open("ab") as stream:
            if name not in self.files:
                self.files[name] = self._folder / name
                stream.write(header)
            stream.writelines(blocks)
