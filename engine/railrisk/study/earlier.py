"""The earlier screening that a study is compared with."""

from dataclasses import replace
from typing import Any

from railrisk.core.messages import warning
from railrisk.core.text import say, some_of
from railrisk.files.study_archive import is_saved_study
from railrisk.parameters.declarations import EDITIONS
from railrisk.study.model import Study
from railrisk.study.opening import NetworkSource, open_study
from railrisk.tables.schemas.network import NETWORK

WITH_MEASURES = "includes_measures"


def open_screening(source: NetworkSource, edition_if_none: int | None = None) -> Study:
    """Opens a screening with its own edition: a study's, or the one a table was prepared for."""
    study = open_study(source)
    if isinstance(source, Study) or is_saved_study(source):
        return study
    prepared_for = study.network.frame["prepared_edition"].dropna().unique()
    if len(prepared_for) == 1 and prepared_for[0] in EDITIONS:
        return open_study(study, edition=int(prepared_for[0]))
    return open_study(study, edition=edition_if_none)


def with_earlier(study: Study, earlier: Study | None) -> Study:
    return replace(study, **earlier_parts(earlier))


def earlier_parts(earlier: Study | None) -> dict[str, Any]:
    """The fields in which a study keeps another. Its measures are worked into its cells."""
    network = earlier and earlier.network
    if earlier and earlier.enabled_measures:
        network = earlier.network_for(NETWORK)
        text = say("It includes these measures: {names}.", names=some_of(network.measures))
        told = (*network.reading_messages, warning(WITH_MEASURES, text))
        network = replace(network, reading_messages=told, measures=())
    return {
        "earlier_network": network,
        "earlier_paths": earlier and earlier.paths,
        "earlier_wells": earlier and earlier.wells,
        "earlier_settings": earlier and earlier.settings,
        "same_edition": False,
    }


def earlier_of(study: Study) -> Study | None:
    """The earlier screening as a study of its own, with its own edition."""
    if study.earlier_network is None:
        return None
    return Study(
        study.earlier_network,
        study.earlier_paths,
        study.earlier_wells,
        settings=study.earlier_settings or study.settings,
    )
