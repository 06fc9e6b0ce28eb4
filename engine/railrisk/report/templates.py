"""The templates of `data/report/`, with the filters and names that each of them may use."""

from datetime import date
from functools import cache

import jinja2
import pandas as pd

from railrisk.analysis.groups import DILUTION
from railrisk.analysis.overview import km_cell
from railrisk.analysis.project_limits import WAYS_OUT
from railrisk.analysis.project_risk import rise_text
from railrisk.analysis.uncertainty import RANGES_ASSUMED
from railrisk.charts.people_map import PEOPLE_COLOUR, PROJECT_COLOUR
from railrisk.charts.roadrail_map import VERDICT_COLOURS
from railrisk.charts.stretches import stretch_colours
from railrisk.charts.style import GHOST, MAIN, STATUS_COLOURS, tint
from railrisk.core.example_names import shown_name
from railrisk.core.formatting import EMPTY, rounded, spelt, value_words
from railrisk.core.languages import spoken
from railrisk.core.resources import DATA_DIR
from railrisk.core.text import Text, day, some_of, translation_note
from railrisk.core.version import __version__
from railrisk.parameters.declarations import catalogue
from railrisk.report.project_map import ZONE_COLOUR
from railrisk.roadrail.notices import DRAFT_NOTICE
from railrisk.roadrail.words import VERDICT_LABELS
from railrisk.screening.criteria import INDICATOR_LABELS, STATUS_LABELS
from railrisk.screening.verdicts import RISK_LABELS, ratio_text, status_label
from railrisk.study.project_notes import PRECAUTIONS, PRECAUTIONS_NOTICE
from railrisk.study.title_block import TITLE_LABELS
from railrisk.tables.provenance import ILLUSTRATIVE_NOTICE

# Longer lists are cut, the worst kept, and the report says so.
MOST_ROWS = 200

_OTHER_COLOURS = {
    "project": PROJECT_COLOUR,
    "people": PEOPLE_COLOUR,
    "band": tint(MAIN, 0.28),
    "zone": tint(ZONE_COLOUR, 0.3),
    "before": GHOST,
    "after": MAIN,
}


def filled(template: str, /, **values: object) -> str:
    return _templates().get_template(template).render(**values)


def _today() -> str:
    return str(day(date.today()))


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(DATA_DIR / "report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        extensions=["jinja2.ext.i18n"],
    )
    # These only look the template up; jinja2 fills in the values, and escapes them.
    templates.install_gettext_callables(  # type: ignore[attr-defined]
        lambda template: str(Text(template)),
        lambda one, many, count: str(Text(one, {"count": count}, many)),
        newstyle=True,
    )
    templates.filters |= {
        "km": km_cell,
        "grouped": lambda number: spelt(number, ",.0f"),
        "rounded": rounded,
        "shown_name": shown_name,
        "rise": rise_text,
        "value": value_words,
        "or_dash": lambda cell: EMPTY if pd.isna(cell) else cell,
        "records": lambda table: table.head(MOST_ROWS).to_dict("records"),
    }
    templates.globals |= {
        "status_label": status_label,
        "ratio_text": ratio_text,
        "STATUS_LABELS": STATUS_LABELS,
        "RISK_LABELS": RISK_LABELS,
        "VERDICT_LABELS": VERDICT_LABELS,
        "COLOURS": STATUS_COLOURS | VERDICT_COLOURS | _OTHER_COLOURS,
        "DILUTION": DILUTION,
        "stretch_colours": stretch_colours,
        "some_of": some_of,
        "language": spoken,
        "translation_note": translation_note,
        "declared": lambda name: catalogue()[name],
        "RANGES_ASSUMED": RANGES_ASSUMED,
        "ILLUSTRATIVE_NOTICE": ILLUSTRATIVE_NOTICE,
        "DRAFT_NOTICE": DRAFT_NOTICE,
        "INDICATOR_LABELS": INDICATOR_LABELS,
        "TITLE_LABELS": TITLE_LABELS,
        "PRECAUTIONS_NOTICE": PRECAUTIONS_NOTICE,
        "PRECAUTIONS": PRECAUTIONS,
        "WAYS_OUT": WAYS_OUT,
        "today": _today,
        "MOST_ROWS": MOST_ROWS,
        "VERSION": __version__,
    }
    return templates
