"""What a UN number counts for, in each edition."""

import streamlit as st

from railrisk.core.text import listed, plural, tr
from railrisk.dashboard.sortable import sortable_table
from railrisk.dashboard.transfer import Download, downloads
from railrisk.goods.lookup import look_up


def show_goods() -> None:
    wanted = st.text_input(
        tr("UN numbers or a name"),
        placeholder=str(listed(["1202", "1017", "Ammoniak"], either=True)),  # not for people
        key="goods:search",
        help=tr(
            "The reports give the names in German or French. A lead substance, such as "
            "chlorine, lists all that count for it."
        ),
    )
    found = look_up(wanted)
    if found.empty:
        st.info(tr("No name fits. Try the German or French name, a part of it, or the UN number."))
        return
    sortable_table(
        found,
        {found.columns[1]: st.column_config.TextColumn(width=300)},
        height=min(len(found) * 35 + 38, 458),
    )
    count = plural("{count} UN number.", "{count:,} UN numbers.", len(found))
    key = tr(
        "Net tonnes times the weight count for the lead "
        "substance. **Excluded:** the reports count it for none. **Unknown:** their lists do not "
        "decide, so it counts for nothing but may be dangerous. **Recovered:** from a damaged "
        "page; see Interpretations. Sources: P annex A1, U annex A1, E annex 1."
    )
    st.caption(f"{count} {key}")
    downloads([Download(tr("These UN numbers"), "un-numbers", lambda: found)], None, "goods")
