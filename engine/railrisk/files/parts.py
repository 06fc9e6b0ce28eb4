"""A network and its paths in parts of whole segments, so that neither need fit in memory."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from railrisk.core.text import say
from railrisk.files.delimited import IrregularError, frame_of_batches, regular_batches
from railrisk.files.delimited_survey import survey_of
from railrisk.files.formats import identify
from railrisk.files.long_cells import refuse_long_cells
from railrisk.files.table_search import without_blanks
from railrisk.tables import RawTable, Schema
from railrisk.tables.headers import match_headers


class NotInPartsError(Exception):
    """The files must be read whole. Its argument is a sentence that says why."""


class CsvStream:
    """Hands out the rows of a file from the top, under their numbers in the file."""

    def __init__(self, path: Path, schema: Schema) -> None:
        data = identify(path)
        self.name = data.given.name
        self._irregular = NotInPartsError(
            say("{file} is no CSV with plain numbers throughout.", file=self.name)
        )
        if data.format != "csv":
            raise self._irregular
        self._survey = survey = survey_of(data.file, schema)
        matched = match_headers(survey.structure.headers, schema).columns
        self.headers = {column.name: header for header, column in matched.items()}
        if not (survey.suits_arrow and survey.point_is_decimal and "id" in self.headers):
            raise self._irregular
        self._source, self._messages = data.source, data.told(survey.messages)
        self._batches = regular_batches(survey, survey.numbers)
        self._waiting: Any = None
        self._next_row = survey.structure.first_row

    def has_rows(self) -> bool:
        try:
            while self._waiting is None or not len(self._waiting):
                self._waiting = next(self._batches)
        except StopIteration:
            return False
        except IrregularError as error:
            raise self._irregular from error
        return True

    def take(self, wanted: Callable[[Any], int]) -> list[Any]:
        """Takes the next rows as batches.

        `wanted` tells how many of a batch's first rows to take; fewer than all is the end.
        """
        taken = []
        while self.has_rows():
            count = wanted(self._waiting)
            taken.append(self._waiting[:count])
            self._waiting = self._waiting[count:]
            if len(self._waiting):
                break
        return taken

    def table(self, batches: list[Any]) -> RawTable:
        """The table of the rows that were taken since the last call."""
        survey, rows = self._survey, sum(map(len, batches))
        frame = frame_of_batches(survey, batches, survey.numbers, rows, self._next_row)
        self._next_row += rows
        return refuse_long_cells(RawTable(without_blanks(frame), self._source, self._messages))


def network_parts(
    network: CsvStream, paths: CsvStream | None, rows: int
) -> Iterator[tuple[RawTable, RawTable | None]]:
    """`rows` rows and the rest of the last one's segment, with the paths that come next.

    A segment that turns up again further down is for the caller to notice.
    """
    while network.has_rows():
        batches = _next_segments(network, rows)
        if paths is None:
            yield network.table(batches), None
        else:
            ids = pa.chunked_array([batch[network.headers["id"]] for batch in batches])
            yield network.table(batches), paths.table(_next_paths(paths, ids))
    if paths is not None and paths.has_rows():
        raise NotInPartsError(
            say("{paths} is not in the order of {network}.", paths=paths.name, network=network.name)
        )


def _next_segments(network: CsvStream, rows: int) -> list[Any]:
    def up_to_rows(batch: Any) -> int:
        nonlocal rows
        count = min(rows, len(batch))
        rows -= count
        return count

    batches = [batch for batch in network.take(up_to_rows) if len(batch)]
    if segment := network.headers.get("segment"):
        last = batches[-1][segment][-1]
        batches += network.take(lambda batch: _leading(pc.equal(batch[segment], last)))
    return batches


def _next_paths(paths: CsvStream, ids: Any) -> list[Any]:
    def of_these_ids(batch: Any) -> int:
        own = batch[paths.headers["id"]]
        # Hashing the batch's few ids is quicker than hashing the part's many for each batch.
        known = ids.filter(pc.is_in(ids, pc.unique(own))).combine_chunks()
        return _leading(pc.or_(pc.is_in(own, known), pc.is_null(own)))

    return paths.take(of_these_ids)


def _leading(flags: Any) -> int:
    """How many are true before the first that is not."""
    first_other: int = pc.index(pc.fill_null(flags, False), False).as_py()
    return len(flags) if first_other < 0 else first_other
