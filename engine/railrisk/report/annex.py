"""What both documents say, after their calculations, of parameters, assumptions and files."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from railrisk.core.messages import Message, at_level
from railrisk.core.text import Text, say
from railrisk.download.credits import CHECKSUM, CREDIT
from railrisk.parameters.declarations import catalogue
from railrisk.parameters.settings import Settings
from railrisk.prepare.balance import BALANCE, balance_in_words
from railrisk.report.sources import credit_lines
from railrisk.screening.criteria import Criteria
from railrisk.study.model import Study, tables_of
from railrisk.tables import Table
from railrisk.tables.provenance import ILLUSTRATIVE, Provenance

_ROLE_TITLES = {
    "method": say("Departures from the official method"),
    "what_if": say("What-if values"),
    "option": say("Options and interpretations"),
}
_TABLE_LABELS = {
    "network": say("Network"),
    "paths": say("Paths"),
    "wells": say("Wells"),
    "sites": say("Sites"),
}


@dataclass(frozen=True)
class Annex:
    """The content of the report's annex.

    `notices` are the warnings and assumptions that the body leaves out.
    """

    parameters: dict[Text, list[dict[str, Any]]]
    criteria: list[Criteria]
    notices: list[Message]
    balance: pd.DataFrame
    credits: list[Text]
    tables: dict[Text, Table]
    checksums: list[Message]
    reading_notes: list[Message]


def annex_of(
    study: Study, provenance: Provenance, criteria: list[Criteria], in_body: list[Message]
) -> Annex:
    told = [m for m in provenance.messages if m != ILLUSTRATIVE and m not in in_body]
    notes = [m for m in at_level(told, "info") if m.code not in (CREDIT, CHECKSUM, BALANCE)]
    tables = tables_of(study)
    return Annex(
        parameters=_changed_parameters(provenance.settings),
        criteria=criteria,
        notices=[*at_level(told, "warning"), *at_level(told, "assumption")],
        balance=balance_in_words(study.network.messages),
        credits=credit_lines(study),
        tables={_TABLE_LABELS[n]: t for n, t in tables.items() if t.source in provenance.sources},
        checksums=[message for message in told if message.code == CHECKSUM],
        reading_notes=notes,
    )


def _changed_parameters(settings: Settings) -> dict[Text, list[dict[str, Any]]]:
    return {
        title: [
            {"declared": catalogue()[name], "official": settings.official(name), "used": value}
            for name, value in settings.changes
            if catalogue()[name].role == role
        ]
        for role, title in _ROLE_TITLES.items()
    }
