"""Widgets for parameters, derived from their declarations."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import streamlit as st

from railrisk.core.formatting import spelt, value_words
from railrisk.core.text import Text, joined, plural, say, tr
from railrisk.dashboard import state
from railrisk.dashboard.display import fold
from railrisk.dashboard.number_field import Limits, number_field
from railrisk.parameters.declarations import Parameter, catalogue, group_titles

_UNSET = "unset"
_AS_IN_THE_DATA = say("as in the data")
_OTHER_PARAMETERS = say("Method parameters and criteria lines")
# Other choices are names, which stand as they are typed.
_CHOICE_LABELS = {
    "official": say("Official"),
    "model": say("Model"),
    "as_given": say("As given"),
    "none": say("None"),
    "outfall": say("Outfall"),
    "retention": say("Retention"),
    "infiltration": say("Infiltration"),
    "pumping_rate": say("Pumping rate"),
    "person_months": say("Person months"),
    "recognise": say("Recognise"),
    "building": say("Building"),
    "hectare_centre": say("Hectare centre"),
    "hectare_corner": say("Hectare corner"),
    "per_cell": say("Per cell"),
    "per_km2": say("Per km²"),
    "step": say("Step"),
    "linear": say("Linear"),
    "all": say("All"),
    "un1017": "UN 1017",
}


def slider(
    name: str,
    label: str | None = None,
    *,
    up_to: float | None = None,
    unset: Text = _AS_IN_THE_DATA,
) -> None:
    """Shows the slider of a parameter.

    `up_to` shortens it to the useful range. `unset` is the label for an optional parameter without
    a value.
    """
    parameter, value = catalogue()[name], state.study().settings[name]
    step = parameter.step or (parameter.maximum - parameter.minimum) / 100
    top = (
        parameter.maximum if up_to is None else max(up_to, value if isinstance(value, float) else 0)
    )
    if parameter.optional:
        stops = np.arange(parameter.minimum, top + step / 2, step).round(10).tolist()
        stops = sorted({*stops, *([value] if isinstance(value, float) else [])})
        # A missing limit belongs beyond the highest one.
        options = [*stops, _UNSET] if name.endswith("limit_kmh") else [_UNSET, *stops]
        st.select_slider(
            options=options,
            format_func=lambda v: (
                str(unset) if v == _UNSET else f"{spelt(v)} {parameter.unit}".strip()
            ),
            **_bound(parameter, label, _UNSET if value is None else value),
        )
    else:
        number_format = f"%g {str(parameter.unit).replace('%', '%%')}".strip()
        st.slider(
            min_value=parameter.minimum,
            max_value=float(top),
            step=float(step),
            format=number_format,
            **_bound(parameter, label, value),
        )


def field(name: str, label: str | None = None) -> None:
    """A toggle, a list or a number field, whichever suits the parameter."""
    parameter, settings = catalogue()[name], state.study().settings
    value = settings[name]
    if parameter.is_flag:
        st.toggle(**_bound(parameter, label, value, "field"))
    elif parameter.choices:
        common = _bound(parameter, label, value, "field")
        st.selectbox(options=parameter.choices, format_func=_choice_label, **common)
    else:
        number_field(
            label or parameter.full_label,
            f"field:{name}",
            None if value is None else float(value),
            Limits(parameter.minimum, parameter.maximum, parameter.unit),
            store=lambda number: state.set_parameters({name: number}),
            optional=parameter.optional,
            placeholder=tr("none") if parameter.optional else None,
            help=_help(parameter),
        )


def other_parameters(
    groups: Sequence[str],
    shown_elsewhere: Collection[str] = (),
    label: str = _OTHER_PARAMETERS,
) -> None:
    """A fold with every parameter of these groups that is no what-if, one table at a time."""
    key = f"parameters:{','.join(groups)}"
    if not (box := fold(label, key)):
        return
    families: dict[str, list[Parameter]] = {}
    for group in groups:
        for parameter in catalogue().values():
            if (
                parameter.group == group
                and parameter.role != "what_if"
                and parameter.name not in shown_elsewhere
            ):
                families.setdefault(parameter.family, []).append(parameter)
    with box:
        group = st.selectbox(
            tr("Group"),
            groups,
            format_func=lambda name: str(group_titles()[name]),
            key=f"group:{key}",
        )
        family = st.selectbox(
            tr("Parameter"),
            [name for name, members in families.items() if members[0].group == group],
            format_func=lambda name: str(families[name][0].label),
            key=f"family:{key}:{group}",
        )
        if family is not None:
            first = families[family][0]
            st.caption(f"{first.help} " + tr("Source: {source}.", source=first.source))
            for member in families[family]:
                name = member.key_label if member.key else tr("Value")
                field(member.name, f"{name} ({member.unit})" if member.unit else name)


def reset_button(groups: Collection[str]) -> None:
    """Puts every parameter of these groups back to the edition's value."""
    changed = state.study().settings.only(groups).changed
    label = plural("Reset {count} change", "Reset {count} changes", len(changed))
    st.button(
        str(label) if changed else tr("Reset"),
        icon=":material/restart_alt:",
        disabled=not changed,
        on_click=lambda: state.update(settings=state.study().settings.without(changed)),
        width="stretch",
        key="reset",
    )


def _choice_label(choice: str) -> str:
    return str(_CHOICE_LABELS.get(choice, choice))


def _bound(
    parameter: Parameter, label: str | None, shown: object, kind: str = "slider"
) -> dict[str, Any]:
    def store(value: object) -> None:
        unset = parameter.optional and isinstance(value, str)
        state.set_parameters({parameter.name: None if unset else value})

    return {
        "label": str(label or parameter.full_label),
        "help": _help(parameter),
        **state.bound(f"{kind}:{parameter.name}", shown, store),
    }


def _help(parameter: Parameter) -> str:
    value = state.study().settings.official(parameter.name)
    official = _choice_label(value) if isinstance(value, str) else value_words(value)
    note = (
        "" if parameter.role == "what_if" else tr("This edition's value: {value}.", value=official)
    )
    return str(joined([parameter.help, note]))
