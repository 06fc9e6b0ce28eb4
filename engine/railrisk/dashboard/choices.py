"""Choosing among things that can be renamed."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from railrisk.dashboard.mirroring import bound
from railrisk.study.ids import first_id


def by_id(
    key: str, labels: Mapping[str, str], chosen: str, store: Callable[[str], object]
) -> dict[str, Any]:
    """The arguments of a list or of pills whose options are the ids of `labels`.

    The browser sends back a label. So no two are alike, and other labels make another widget, to
    which no label of before can come back.
    """
    seen: Counter[str] = Counter()
    shown = {}
    for own, label in labels.items():
        seen[label] += 1
        shown[own] = label if seen[label] == 1 else f"{label} · {seen[label]}"
    return {
        "options": list(shown),
        "format_func": lambda own: shown.get(own, own),
        **bound(f"{key}:{first_id(repr(shown))}", chosen, store),
    }
