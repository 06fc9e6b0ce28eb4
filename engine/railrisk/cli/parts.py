"""Rates a large network part by part, so that memory does not grow with it.

Each part is checked and rated as a network of its own. Wherever that could differ from doing so
with the whole, NotInPartsError is raised before anything is delivered.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railrisk.cli.headers import pieces_as_asked
from railrisk.cli.totals import Totals
from railrisk.core.errors import InputError
from railrisk.core.messages import Message, assumption
from railrisk.core.text import Text, say
from railrisk.files.csv_writer import csv_blocks
from railrisk.files.inputs import MB
from railrisk.files.parts import CsvStream, NotInPartsError, network_parts
from railrisk.files.scratch import scratch_folder
from railrisk.screening.result import MethodResult
from railrisk.tables import RawTable, Schema
from railrisk.tables.provenance import Provenance
from railrisk.tables.schemas.network import loosely
from railrisk.tables.schemas.paths import PATHS, first_reach

LARGE_FILE_BYTES = 50 * MB
PART_ROWS = 200_000

# By the file's name, each in pieces.
Tables = dict[str, Iterable[pd.DataFrame]]


def worth_trying(network: Path, others: Iterable[Path | None]) -> bool:
    """Whether the network is large enough to try rating it in parts.

    It never is with a pipe among the files, which could not be read again.
    """
    try:
        rereadable = all(file is None or file.is_file() for file in (network, *others))
        return rereadable and network.stat().st_size > LARGE_FILE_BYTES
    except (OSError, ValueError):
        return False


def existing_folder(out: Path) -> Path | None:
    """`out`, or the nearest folder above it; None where that cannot be told."""
    try:
        return next(folder for folder in (out, *out.absolute().parents) if folder.exists())
    except OSError:
        return None


@contextmanager
def rated_in_parts(
    rate: Callable[[RawTable, RawTable | None], tuple[MethodResult, Tables]],
    out: Path,
    network: Path,
    schema: Schema,
    paths: Path | None,
    gather: Callable[[MethodResult], None] = lambda _: None,
) -> Iterator["Joined"]:
    """Rates a network part by part.

    The finished files wait beside `out`: the usual temporary folder may be in memory.
    """
    with ExitStack() as stack:
        try:
            joined = Joined(stack.enter_context(scratch_folder(existing_folder(out) or out)))
            path_rows = None if paths is None else CsvStream(paths, PATHS)
            for part, its_paths in network_parts(CsvStream(network, schema), path_rows, PART_ROWS):
                if path_rows is not None and its_paths is not None and len(its_paths.frame):
                    order = its_paths.frame.get(path_rows.headers.get("order"), pd.Series())
                    joined.demand_alike(
                        say("Its parts differ in how the reaches of paths are numbered."),
                        first_reach(order),
                    )
                result, tables = rate(part, its_paths)
                joined.add(part, result, tables)
                gather(result)
                del part, its_paths, result, tables
            if not joined.files:
                raise NotInPartsError(say("{file} has no rows.", file=network.name))
        except (InputError, OSError) as error:
            # The whole tells every problem at once, and none that only a part has.
            raise NotInPartsError(say("A part of it could not be rated and written.")) from error
        yield joined


class Joined:
    """The parts so far. Only their messages and eight bytes a name stay in memory."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.files: dict[str, Path] = {}
        self._totals: list[Totals] = []
        self._provenances: dict[tuple[int, int], Provenance] = {}
        self._traits: dict[str, object] = {}
        self._hashes: dict[str, list[NDArray[np.uint64]]] = {}

    def add(self, part: RawTable, result: MethodResult, tables: Tables) -> None:
        marked = say("Its parts differ in being marked as illustrative.")
        self.demand_alike(marked, result.provenance.illustrative)
        self._demand_new(say("An id is repeated."), result.subelements["id"])
        apart = say("A segment's rows do not stand together, or its name is spelt in two ways.")
        self._demand_new(apart, loosely(result.segments["segment"]))
        for name, pieces in tables.items():
            self._append(name, pieces)
        self._totals.append(Totals.of(result))
        self._provenances[part.frame.index[0], part.frame.index[-1]] = result.provenance

    def demand_alike(self, otherwise: Text, value: object) -> None:
        if self._traits.setdefault(otherwise, value) != value:
            raise NotInPartsError(otherwise)

    @property
    def totals(self) -> Totals:
        return sum(self._totals[1:], self._totals[0])

    @property
    def provenance(self) -> Provenance:
        """The provenance of all parts together.

        A message that counts something, or that not all parts have, says where it holds.
        """
        first, *others = self._provenances.values()
        if not others:
            return first
        parts_of: dict[Message, list[tuple[int, int]]] = {}
        for rows, provenance in self._provenances.items():
            for message in provenance.messages:
                parts_of.setdefault(message, []).append(rows)
        count = len(self._provenances)
        split = say("The network was rated in {count} parts of whole segments.", count=count)
        messages = [assumption("rated_in_parts", split)]
        for message, parts in sorted(parts_of.items(), key=lambda item: -len(item[1])):
            if len(parts) < count:
                texts = [
                    say(
                        "Rows {first:,}–{last:,} of the network: {message}",
                        first=first_row,
                        last=last_row,
                        message=message.with_file,
                    )
                    for first_row, last_row in parts
                ]
            elif _counts(message.text):
                texts = [say("In each part: {message}", message=message.with_file)]
            else:
                texts = [message.with_file]
            messages += [replace(message, text=text, file="") for text in texts]
        return replace(first, messages=tuple(messages))

    def _demand_new(self, otherwise: Text, names: "pd.Series[str]") -> None:
        hashes = np.unique(pd.util.hash_array(names.to_numpy(dtype=object), categorize=False))
        earlier = self._hashes.setdefault(otherwise, [])
        if any(
            (old.take(old.searchsorted(hashes), mode="clip") == hashes).any() for old in earlier
        ):
            raise NotInPartsError(otherwise)
        earlier.append(hashes)

    def _append(self, name: str, pieces: Iterable[pd.DataFrame]) -> None:
        blocks = csv_blocks(pieces_as_asked(pieces))
        header = next(blocks)
        self.demand_alike(say("Its parts differ in the columns of {file}.", file=name), header)
        with (self._folder / name).open("ab") as stream:
            if name not in self.files:
                self.files[name] = self._folder / name
                stream.write(header)
            stream.writelines(blocks)


def _counts(text: Text) -> bool:
    parts = (value for value in text.values.values() if isinstance(value, Text))
    return bool(text.plural_template) or any(map(_counts, parts))
