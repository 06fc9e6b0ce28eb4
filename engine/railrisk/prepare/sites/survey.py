"""The survey sheet: a table of sites whose input cells hold only the user's own values."""

from dataclasses import replace

import pandas as pd

from railrisk.core.languages import ENGLISH, spoken
from railrisk.core.messages import warning
from railrisk.core.text import say
from railrisk.files.survey_sheet import form_bytes
from railrisk.parameters.declarations import catalogue
from railrisk.roadrail.result import compact
from railrisk.roadrail.rules import PARAMETER_GROUPS
from railrisk.tables import RawTable, Table
from railrisk.tables.cells import as_text
from railrisk.tables.headers import labelled_headers, recognise
from railrisk.tables.provenance import Provenance
from railrisk.tables.schemas import found_sites
from railrisk.tables.schemas.found_sites import (
    ALL,
    FROM_MAP,
    NOTE,
    OWN_INPUTS,
    SEPARATOR,
    is_found,
    own_cells,
)
from railrisk.tables.schemas.sites import CROSS_SECTION_COLUMNS, OPEN_INPUTS, RISK_COLUMNS, SITES

_FIRST = ("rank", "id", "name", "verdict", "main_unknown", "section_x", "section_y", "side")
_HIDDEN = ("unknowns", *(column.name for column in found_sites.RECORD_COLUMNS))


def survey_sheet(sites: pd.DataFrame, provenance: Provenance | None = None) -> bytes:
    """The survey sheet for rows of a result, in their order.

    The sheet is a whole table of sites by itself. It has no remark, so it leaves out the ratings
    for dangerous goods that a result has with measures or changed parameters.
    """
    frame = compact(sites).reset_index(drop=True)
    own = own_cells(frame, OPEN_INPUTS)
    if provenance is not None and _has_changed_screening(provenance):
        frame = frame.drop(columns="possible_dangerous_goods", errors="ignore")
    marks = pd.Series(ALL, frame.index).where(is_found(frame))
    frame = frame.assign(**own, **{OWN_INPUTS: marks, NOTE: frame.get(NOTE)})
    unknowns = frame.get("unknowns", pd.Series("", frame.index)).where(frame["verdict"] != "passes")
    asked = unknowns.fillna("").astype("str").str.get_dummies(SEPARATOR).astype(bool)
    inputs = (*CROSS_SECTION_COLUMNS, *RISK_COLUMNS)
    order = [*_FIRST, *(column.name for column in inputs), NOTE, *frame.columns]
    frame = frame[[name for name in dict.fromkeys(order) if name in frame]]
    labels = {} if spoken() is ENGLISH else labelled_headers(SITES)
    return form_bytes(frame, SITES.name, inputs, asked, _HIDDEN, labels)


def _has_changed_screening(provenance: Provenance) -> bool:
    groups = {catalogue()[name].group for name in provenance.settings.changed}
    return bool(provenance.measures or groups - {*PARAMETER_GROUPS, "find_sites"})


def with_references(sheet: RawTable, sites: Table) -> RawTable:
    """Gives a sheet back, by its ids, the hidden columns that the surveyor has deleted."""
    frame = sheet.frame
    headers = {c.name: h for h in frame.columns if (c := recognise(str(h), SITES)) is not None}
    found = sites.given[is_found(sites.given)].set_index("id")
    if "id" not in headers or found.empty or {FROM_MAP, OWN_INPUTS} <= headers.keys():
        return sheet
    ids = as_text(frame[headers["id"]]).str.strip()
    if not (known := ids.isin(found.index)).any():
        return sheet
    messages = list(sheet.messages)
    if FROM_MAP not in headers:
        frame = frame.assign(**{FROM_MAP: ids.map(found[FROM_MAP])})
    # A table of sites has the map's length in every row, and a survey sheet has no estimates.
    has_estimates = "length_m" in headers and frame[headers["length_m"]][known].notna().all()
    if OWN_INPUTS not in headers and not has_estimates:
        frame = frame.assign(**{OWN_INPUTS: pd.Series(ALL, frame.index).where(known)})
    if "geometry" not in headers:
        text = say(
            "The sheet has lost the columns that place its sites, so its values go by the id "
            "alone. Check them if the sites were searched again since the sheet was made."
        )
        messages.append(warning("survey_by_id_alone", text).about(sheet.source.name))
    return replace(sheet, frame=frame, messages=tuple(messages))
