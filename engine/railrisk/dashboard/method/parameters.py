"""Every parameter, with the editions and the study side by side."""

from itertools import pairwise

import pandas as pd
import streamlit as st

from railrisk.charts import style
from railrisk.core.formatting import value_words
from railrisk.core.text import plural, say, tr
from railrisk.dashboard import controls, display, state
from railrisk.dashboard.transfer import Download, downloads
from railrisk.parameters.declarations import EDITIONS, Parameter, group_titles
from railrisk.parameters.listing import ROLE_LABELS, allowed_values, differs_by_edition, search
from railrisk.parameters.settings import Settings
from railrisk.tables.provenance import Provenance

_EVERY_GROUP = "all"
_SHOWN = {"all": say("All"), "differing": say("Differ by edition"), "changed": say("Changed here")}
_HEADS = {
    "parameter": say("Parameter"),
    "study": say("This study"),
    "unit": say("Unit"),
    "source": say("Source"),
    "name": say("Name"),
    "range": say("Range"),
    "kind": say("Kind"),
    "meaning": say("Meaning"),
}


def show_editing() -> None:
    with st.sidebar:
        controls.other_parameters(list(group_titles()), label=tr("Change a parameter"))
        controls.reset_button(group_titles())


def show_status(settings: Settings) -> None:
    provenance = Provenance.of(settings)
    sentence = say(
        "This study uses the {edition} edition, with no parameter changed.",
        edition=settings.edition,
    )
    if settings.changes:
        sentence = plural(
            "This study uses the {edition} edition, with {count} changed parameter.",
            "This study uses the {edition} edition, with {count:,} changed parameters.",
            len(settings.changes),
            edition=settings.edition,
        )
    colour = style.SERIES[0] if provenance.departs else style.MAIN
    display.verdict(str(sentence), colour)
    display.marks(provenance)


def show_parameters() -> None:
    settings = state.study().settings
    found = _filtered(settings)
    if not found:
        st.info(tr("No parameter fits. Clear the search, or show all topics and all parameters."))
        return
    table = pd.DataFrame([_row(parameter, settings) for parameter in found])
    heads = {name: str(head) for name, head in _HEADS.items()}
    shading = _shading(table, settings.edition).rename(columns=heads)
    table = table.rename(columns=heads)
    st.dataframe(
        table.style.apply(lambda _: shading, axis=None),
        hide_index=True,
        height=min(len(table) * 35 + 38, 528),
        column_config={
            heads["parameter"]: st.column_config.TextColumn(width=330, pinned=True),
            heads["unit"]: st.column_config.TextColumn(width=150),
            heads["source"]: st.column_config.TextColumn(width=230),
            heads["name"]: st.column_config.TextColumn(
                help=tr("The name on the command line and in Python.")
            ),
            **{str(h): st.column_config.TextColumn(width=80) for h in (*EDITIONS, heads["study"])},
        },
    )
    count = plural("{count} parameter.", "{count:,} parameters.", len(table))
    key = tr(
        "Blue: differs from the edition before. Orange: changed in this study. Scroll right for "
        "name, range and meaning."
    )
    st.caption(f"{count} {key}")
    downloads([Download(tr("These parameters"), "parameters", lambda: table)], None, "parameters")


def _filtered(settings: Settings) -> list[Parameter]:
    titles = {_EVERY_GROUP: tr("All topics"), **group_titles()}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        words = st.text_input(
            tr("Search the parameters"),
            placeholder=tr("such as chlorine wagon"),
            key="parameters:search",
        )
        group = st.selectbox(
            tr("Topic"),
            list(titles),
            format_func=lambda name: str(titles[name]),
            key="parameters:topic",
        )
        show = st.segmented_control(
            tr("Show"),
            list(_SHOWN),
            format_func=lambda name: str(_SHOWN[name]),
            default="all",
            key="parameters:show",
            required=True,
        )
    found = [
        parameter
        for parameter in search(words)
        if group in (_EVERY_GROUP, parameter.group)
        and (show != "differing" or differs_by_edition(parameter))
        and (show != "changed" or parameter.name in settings.changed)
    ]
    # Groups that changed between the editions are what a reviewer comes for.
    revised = {parameter.group for parameter in found if differs_by_edition(parameter)}
    return sorted(found, key=lambda p: (p.group != "frequency", p.group not in revised))


def _row(parameter: Parameter, settings: Settings) -> dict[str, str]:
    return {
        "parameter": str(parameter.full_label),
        **{str(edition): str(value_words(value)) for edition, value in parameter.values.items()},
        "study": str(value_words(settings[parameter.name])),
        "unit": str(parameter.unit),
        "source": str(parameter.source),
        "name": parameter.name,
        "range": str(allowed_values(parameter)),
        "kind": str(ROLE_LABELS[parameter.role]),
        "meaning": str(parameter.help),
    }


def _shading(table: pd.DataFrame, edition: int) -> pd.DataFrame:
    shading = pd.DataFrame("", index=table.index, columns=table.columns)
    compared = [(str(b), str(a), style.MAIN) for a, b in pairwise(EDITIONS)]
    for column, other, colour in (*compared, ("study", str(edition), style.SERIES[0])):
        differs = table[column] != table[other]
        shading.loc[differs, column] = f"background-color: {style.tint(colour, 0.22)}"
    return shading
