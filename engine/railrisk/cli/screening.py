"""What the commands of the two screenings have in common: rating a network, whole or in parts."""

from collections.abc import Callable, Iterable
from pathlib import Path

from railrisk.cli import parts
from railrisk.cli.options import deliver, print_notices
from railrisk.cli.rated import Rate, Totals
from railrisk.files.parts import NotInPartsError
from railrisk.tables import Schema


def screen(
    rate: Rate,
    summary: Callable[[Totals], str],
    out: Path,
    network: Path,
    schema: Schema,
    paths: Path | None = None,
    other_inputs: Iterable[Path | None] = (),
) -> None:
    """`other_inputs` are the further files that `rate` reads at each call."""
    if parts.worth_trying(network, (paths, *other_inputs)):
        try:
            with parts.rated_in_parts(rate, out, network, schema, paths) as joined:
                deliver(out, joined.files, joined.provenance, summary(joined.totals))
            return
        except NotInPartsError as reason:
            print_notices([f"The input is read whole, which takes more memory, because {reason}."])
    rated = rate(network, paths)
    deliver(out, rated.tables, rated.provenance, summary(rated.totals))
