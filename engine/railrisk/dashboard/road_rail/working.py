"""Folded away: the selected site's working, the draft's checklists and the crash tests."""

from string import ascii_uppercase

import pandas as pd
import streamlit as st

from railrisk.core.formatting import percent, rounded, spelt
from railrisk.core.resources import load_toml
from railrisk.core.text import Text, tr
from railrisk.dashboard import display
from railrisk.dashboard.number_field import (
    Limits,
    number_field,
)
from railrisk.dashboard.road_rail.form import COLUMNS
from railrisk.dashboard.text import bullets, table_row
from railrisk.roadrail.curves import Site
from railrisk.roadrail.factors import factor_table
from railrisk.roadrail.minimum import crash_tests, impact_energy_kj, minimum_source
from railrisk.roadrail.rules import Rules
from railrisk.roadrail.shared_use import conditions, may_share, shared_use_table, use_labels
from railrisk.roadrail.words import CHOICE_LABELS, FACTOR_LABELS, metres

INPUTS_OF = {"f2": ("rail_speed_kmh", "train_type"), "f9": ("barrier", "heavy_share")}


def show_working(site: Site, rules: Rules) -> None:
    st.header(tr("Calculation details"), anchor=False)
    if not (box := display.fold(tr("This site, table by table"), "site_working")):
        return
    minimum = metres(site["required_distance_m"])
    lines = [
        tr("| Step | Read at | Value | Source |"),
        "|---|---|--:|---|",
        table_row(
            tr("Minimum distance"), _case(site), minimum, Text(minimum_source(site["road_type"]))
        ),
    ]
    if pd.notna(site["r_g"]):
        lines += [
            f"| {name.removesuffix('_g')} {label} | {_read_at(site, name, rules)} "
            f"| {rounded(site[name], 4)} | {Text(factor_table(name)['source'])} |"
            for name, label in FACTOR_LABELS.items()
        ]
        formula = f"{rounded(rules.scale, 6)} × f1 × … × f14"
        lines.append(
            table_row("**R_G**", formula, f"**{rounded(site['r_g'], 5)}**", tr("equation 6"))
        )
        lines.append(table_row("**R_SNF**", *_shed_loads(site, rules), tr("draft, table 23")))
    with box:
        st.markdown("\n".join(lines))
        st.caption(tr("Tables of Broder and Dörig (2011), research report VSS 2008/801."))


def show_guidance() -> None:
    if box := display.fold(tr("Checklists: separation and shared use of space"), "checklists"):
        with box:
            st.caption(tr("A summary of the draft, as guidance. The verdict does not cover these."))
            for checklist in load_toml("roadrail/guidance.toml")["checklist"]:
                st.markdown(f"**{Text(checklist['title'])}** ({Text(checklist['source'])})")
                st.markdown(bullets(map(Text, checklist["items"])))
    if box := display.fold(tr("Look-up: which uses may share the space"), "shared_use"):
        with box:
            _show_shared_use()
    if box := display.fold(
        tr("Impact energy: what the barrier classes are tested for"), "impact_energy"
    ):
        with box:
            _show_impact_energy()


def _show_shared_use() -> None:
    labels = {use: str(label) for use, label in use_labels().items()}
    left, right = st.columns(2)
    first = left.selectbox(
        tr("One use"), list(labels), format_func=labels.__getitem__, key="use:first"
    )
    others = [use for use in labels if use != first]
    second = right.selectbox(
        tr("The other use"), others, format_func=labels.__getitem__, key="use:second"
    )
    st.markdown(f"**{may_share(first, second)}**")
    letters = dict(zip(labels, ascii_uppercase, strict=False))
    lines = [table_row(tr("Use"), *letters.values()), "|---" * (len(labels) + 1) + "|"]
    lines += [
        table_row(f"{letters[str(use)]}: {labels[str(use)]}", *marks)
        for use, marks in shared_use_table().iterrows()
    ]
    st.markdown("\n".join(lines))
    st.caption(
        tr(
            "The draft's table 1 (clause 14). A + means possible, and a number names the condition "
            "below. The needs of both road and rail must be met, and the track bed must stay "
            "drained."
        )
    )
    st.markdown("\n".join(f"{number}. {text}" for number, text in enumerate(conditions(), 1)))


def _show_impact_energy() -> None:
    lines = [tr("| Class | Test | Vehicle | Speed | Angle | Energy |"), "|---|---|---|--:|--:|--:|"]
    lines += [
        f"| {test['barriers']} | {test['test']} | {Text(test['vehicle'])}, "
        f"{spelt(test['mass_kg'], ',')} kg "
        f"| {test['speed_kmh']} km/h | {test['angle_deg']}° | {test['energy_kj']:.0f} kJ |"
        for test in crash_tests().to_dict("records")
    ]
    st.markdown("\n".join(lines))
    with st.container(horizontal=True):
        mass, speed, angle = (
            number_field(label, f"impact:{name}", usual, limits, width=180).value
            for name, label, usual, limits in (
                ("mass", tr("Mass (kg)"), 18_000, Limits(100, 60_000, "kg")),
                ("speed", tr("Speed (km/h)"), 80, Limits(1, 200, "km/h")),
                ("angle", tr("Angle (°)"), 15, Limits(1, 90, "°")),
            )
        )
    if mass is None or speed is None or angle is None:
        return
    energy = float(impact_energy_kj(mass, speed, angle))
    st.markdown(
        tr(
            "This vehicle meets a barrier with **{energy:,.0f} kJ**, by ½ m v² sin² α.",
            energy=energy,
        )
    )


def _case(site: Site) -> str:
    railway = site["rail_operation"] == "railway"
    names = ("road_type", "rail_operation", *["rail_speed_kmh"] * railway)
    height = site["road_above_rail_m"]
    above = [tr("road {height} above the rail", height=metres(height))] if height > 0 else []
    return "; ".join([*(_input(site, name) for name in names), *above])


def _read_at(site: Site, factor: str, rules: Rules) -> str:
    if factor == "f8":
        at = {"distance": metres(site["free_distance_m"]), "slope": site["slope"]}
        if rules.linear:
            return tr("{distance} free, slope {slope:.3f}: interpolated", **at)
        return tr("{distance} free, slope {slope:.3f}: the next lower row and column", **at)
    columns = INPUTS_OF.get(factor) or [factor_table(factor).get("column", factor)]
    return "; ".join(_input(site, name) for name in columns)


def _input(site: Site, name: str) -> str:
    if name in CHOICE_LABELS:
        known = pd.notna(site[name])
        return (
            str(CHOICE_LABELS[name][site[name]])
            if known
            else tr("Not known, so the highest row is assumed")
        )
    if name == "heavy_share":
        return tr("{share} heavy", share=percent(site[name]))
    return f"{spelt(site[name], ',g')} {COLUMNS[name].shown_unit}"


def _shed_loads(site: Site, rules: Rules) -> tuple[str, str]:
    """The formula and the value for shed loads, which are the two middle cells of their row."""
    if pd.notna(site["r_snf"]):
        terrain = " f12" * (rules.credit_terrain and site["f9"] < 1)
        factors = f"f1 f2 f3 f4 f5 f7 f8 f10 f11{terrain} f13 × {spelt(site['f14_snf'])}"
        return (
            f"({spelt(rules.p)} f6 − {spelt(rules.q)}) × {factors}",
            f"**{rounded(site['r_snf'], 5)}**",
        )
    where = tr(
        "Assessed only where R_G is acceptable, f9, f12 or f14 is below 1, and the road is above "
        "the rail or closer than {distance}",
        distance=metres(rules.shed_load_reach_m),
    )
    return where, "–"
