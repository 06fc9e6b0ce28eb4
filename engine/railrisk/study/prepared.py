"""A prepared network as a study, which unlike a table keeps its population cells."""

from dataclasses import replace

from railrisk.prepare.result import GAP_CODES, NAME, PreparedNetwork
from railrisk.study.cells import cell_table
from railrisk.study.model import Study
from railrisk.tables import RawTable, check
from railrisk.tables.schemas.network import NETWORK
from railrisk.tables.schemas.prepare import PREPARED


def prepared_study(prepared: PreparedNetwork) -> Study:
    """The study of a prepared network.

    Raises `InputError` where the network still lacks a column that every study needs.
    """
    # Kept with the network, these would still be shown once the gap is filled.
    lasting = tuple(m for m in prepared.messages if m.code not in GAP_CODES)
    raw = replace(RawTable.from_frame(prepared.network, NAME), messages=lasting)
    network = check(check(raw, PREPARED), NETWORK)
    return Study(network, settings=prepared.provenance.settings, cells=cell_table(prepared.cells))


def prepared_study_bytes(prepared: PreparedNetwork) -> bytes:
    # It needs pydantic, which is slow to import.
    from railrisk.study.storage import study_bytes

    return study_bytes(prepared_study(prepared))
