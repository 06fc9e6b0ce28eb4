"""What a dose does: the probit sets against concentration and over distance."""

import pandas as pd
import streamlit as st

from railrisk.charts import gas as charts
from railrisk.core.text import tr
from railrisk.dashboard import display
from railrisk.dashboard.chart import chart
from railrisk.gas import words
from railrisk.gas.dose_response import EXPOSURES_MIN, lethality_by_concentration
from railrisk.gas.result import GasResult
from railrisk.gas.scenario import Scenario


def show_probits(result: GasResult, scenario: Scenario) -> None:
    labels = {name: probit.label for name, probit in scenario.substance.probits.items()}
    chosen = str(scenario.probit)
    st.header(tr("From dose to death"), anchor=False)
    st.write(tr("A probit set turns the dose that someone breathes into the chance of dying."))
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader(
            tr("Lethality against concentration"),
            help=tr(
                "For a steady concentration, as in figures 3 and 4 of the report on toxic heavy "
                "gases. The ppm are those in this release's air."
            ),
            anchor=False,
        )
        place = st.container()
        minutes = st.segmented_control(
            tr("Breathed for"),
            EXPOSURES_MIN,
            default=EXPOSURES_MIN[-1],
            format_func=lambda minutes: words.show_duration(60 * minutes),
            key="gas:breathed",
            required=True,
            persist_state="session",
        )
        with place:
            curves = lethality_by_concentration(scenario, minutes or EXPOSURES_MIN[-1])
            chart(charts.dose_figure(curves, labels, chosen), "dose")
    if len(labels) == 1:
        return
    with right:
        st.subheader(tr("This cloud by each set, outdoors"), anchor=False)
        chart(charts.probit_figure(result.probits, labels, chosen), "probits")
        st.caption(
            tr(
                "Experts have proposed seven sets for chlorine. The dashed ones correct a faulty "
                "conversion in the printed table, and the thick one is in use."
            )
        )
    if box := display.fold(tr("How far each set reaches"), "gas_probits"):
        box.table(_reaches(result, labels, chosen))


def _reaches(result: GasResult, labels: dict[str, str], chosen: str) -> pd.DataFrame:
    rows = {}
    for name, label in labels.items():
        outdoors = result.thresholds_by(name).set_index("criterion").loc["lethality_outdoor"]
        head = tr("{probit} (in use)", probit=label) if name == chosen else str(label)
        rows[head] = {
            tr("{percent:g} % lethality", percent=100 * share): str(words.show_reach(metres, reach))
            for share, metres, reach in outdoors.to_numpy().tolist()
        }
    return pd.DataFrame(rows).T
