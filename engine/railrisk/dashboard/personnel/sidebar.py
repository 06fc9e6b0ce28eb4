"""The workshop's sliders."""

import streamlit as st

from railrisk.core.text import tr
from railrisk.dashboard import controls
from railrisk.dashboard.screening.sliders import show_traffic_sliders
from railrisk.personnel.assessment import PARAMETER_GROUPS
from railrisk.tables.schemas.network import PERSONNEL_SUBSTANCES, SUBSTANCE_LABELS


def show_sliders(*, capacity: bool = False) -> None:
    """Shows the sidebar's sliders for the risk to people.

    A capacity does not depend on the tonnes, but on their mix.
    """
    with st.sidebar:
        controls.reset_button((*PARAMETER_GROUPS, "gas", "capacity"))
        if capacity:
            with st.expander(tr("Mix of substances, as proportions")):
                for name in PERSONNEL_SUBSTANCES:
                    controls.field(f"mix.{name}", SUBSTANCE_LABELS[name])
        show_traffic_sliders(() if capacity else PERSONNEL_SUBSTANCES)
        for name in ("population_factor", "passenger_trains_factor", "occupancy_factor"):
            controls.slider(name, up_to=5)
        controls.slider("un1017_share")
        with st.expander(tr("Chlorine beyond the official method")):
            controls.field("chlorine_lethality")
            controls.field("chlorine_large_leak_share")
        controls.other_parameters(
            PARAMETER_GROUPS, ("chlorine_lethality", "chlorine_large_leak_share")
        )
