"""For users whose empty cells mean 0: each such cell is marked in its row as an assumption."""

from dataclasses import replace

from railrisk.core.arrays import Bools
from railrisk.study.model import Study
from railrisk.tables import Table, check
from railrisk.tables.doubts import Cells
from railrisk.tables.marks import ASSUMED, with_mark
from railrisk.tables.schemas.network import NETWORK
from railrisk.tables.schemas.paths import PATHS, first_reach
from railrisk.tables.schemas.worst_ends import INPUTS

_QUANTITIES = list(dict.fromkeys(own.name for of in INPUTS.values() for own in of if own.lacks))


def has_blanks(study: Study) -> bool:
    return bool(_of_network(study) or _of_paths(study.paths))


def with_blanks_assumed_zero(study: Study) -> Study:
    """The rate of a listed well stays unknown, as no well pumps nothing."""
    if blanks := _of_network(study):
        study = replace(study, network=check(_marked(study.network, blanks), NETWORK))
    if study.paths is not None and (blanks := _of_paths(study.paths)):
        study = replace(study, paths=check(_marked(study.paths, blanks), PATHS))
    return study


def _of_network(study: Study) -> dict[str, Bools]:
    columns = {column.name for column in NETWORK.columns}
    # Beside a table of wells, an empty pumping rate leaves the word to that.
    if study.wells is not None:
        columns.remove("well_l_min")
    return _blanks(study.network, [name for name in _QUANTITIES if name in columns])


def _of_paths(paths: Table | None) -> dict[str, Bools]:
    if paths is None:
        return {}
    order = paths.frame["order"]
    return _blanks(paths, ["direct_share"], (order == first_reach(order)).to_numpy())


def _blanks(table: Table, names: list[str], read: Bools | bool = True) -> dict[str, Bools]:
    cells = Cells(table)
    blank = {n: cells.empty(n) & ~cells.assumed(n) & read for n in names if cells.has_column(n)}
    return {name: rows for name, rows in blank.items() if rows.any()}


def _marked(table: Table, blanks: dict[str, Bools]) -> Table:
    given = table.given
    for name, rows in blanks.items():
        given = with_mark(given, ASSUMED, [name], rows)
    return replace(table, given=given)
