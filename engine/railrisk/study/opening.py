"""From a file to a study."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from railrisk.download.credits import with_credits_beside
from railrisk.files import FileSource, TableSource, load_table
from railrisk.files.study_archive import is_saved_study
from railrisk.prepare.result import PreparedNetwork
from railrisk.study.model import Study
from railrisk.study.prepared import prepared_study
from railrisk.tables import Schema
from railrisk.tables.schemas.network import NETWORK

NetworkSource = TableSource | PreparedNetwork | Study


def open_study(
    source: NetworkSource,
    schema: Schema = NETWORK,
    edition: int | None = None,
    parameters: Mapping[str, object] | None = None,
) -> Study:
    """A saved study, or a new one around a network that is checked against `schema`."""
    if isinstance(source, Study):
        study = source
    elif isinstance(source, PreparedNetwork):
        study = prepared_study(source)
    elif isinstance(source, FileSource) and is_saved_study(source):
        # It needs pydantic, which is slow to import.
        from railrisk.study.storage import read_study

        study = read_study(source)
    else:
        network = load_table(source, schema)
        if isinstance(source, str | Path):
            network = with_credits_beside(network, Path(source))
        study = Study(network)
    settings = study.settings if edition is None else study.settings.with_edition(edition)
    return replace(study, settings=settings.with_values(parameters or {}))
