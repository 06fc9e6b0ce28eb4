"""What the commands of the two screenings have in common: rating a network, whole or in parts."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from railrisk.cli import parts
from railrisk.cli.gathered import Gathered, GisFormat
from railrisk.cli.options import deliver
from railrisk.cli.terminal import tell
from railrisk.cli.totals import Totals
from railrisk.core.messages import assumption
from railrisk.core.text import Text, say
from railrisk.files import TableSource
from railrisk.files.parts import NotInPartsError
from railrisk.screening.result import MethodResult
from railrisk.tables import Schema


@dataclass(frozen=True)
class Wanted:
    """The files that are written only when asked for."""

    curves: bool
    scenarios: bool

    def tables(self, result: MethodResult, more: dict[str, pd.DataFrame]) -> parts.Tables:
        tables: parts.Tables = {
            "segments.csv": [result.segments],
            "subelements.csv": [result.subelements],
            **{name: [table] for name, table in more.items()},
        }
        if self.curves:
            tables["curves.csv"] = result.iter_curves()
        if self.scenarios:
            tables["scenarios.csv"] = result.iter_scenarios()
        return {name: map(result.provenance.stamp, pieces) for name, pieces in tables.items()}


def screen(
    rate: Callable[[TableSource, TableSource | None], tuple[MethodResult, parts.Tables]],
    title: Text,
    out: Path,
    network: Path,
    schema: Schema,
    paths: Path | None = None,
    other_inputs: Iterable[Path | None] = (),
    *,
    group_by: str | None = None,
    gis: GisFormat | None = None,
) -> None:
    """Rates a network, in parts if it is large, and writes the results.

    `rate` takes a network and its paths, and reads the `other_inputs` at each call.
    """
    if parts.worth_trying(network, (paths, *other_inputs)):
        try:
            with ExitStack() as closing:
                gathered = Gathered(group_by, gis, closing, parts.existing_folder(out))
                joined = closing.enter_context(
                    parts.rated_in_parts(rate, out, network, schema, paths, gathered.add)
                )
                more, provenance = gathered.finish(joined.provenance)
                deliver(out, {**joined.files, **more}, provenance, joined.totals.summary(title))
            return
        except NotInPartsError as error:
            text = say(
                "The input is read whole, which takes more memory. {reason}", reason=error.args[0]
            )
            tell([assumption("read_whole", text)])
    result, tables = rate(network, paths)
    with ExitStack() as closing:
        gathered = Gathered(group_by, gis, closing, None)
        gathered.add(result)
        more, provenance = gathered.finish(result.provenance)
    deliver(out, {**tables, **more}, provenance, Totals.of(result).summary(title))
