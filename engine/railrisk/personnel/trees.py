"""The three event trees, unfolded into their leaves (P 2.5)."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Any

from railrisk.core.resources import DATA_DIR, load_toml
from railrisk.core.text import Text, say
from railrisk.parameters.settings import Settings
from railrisk.tables.schemas.network import PERSONNEL_SUBSTANCES, RING_RADII_M

PLACES = tuple(f"{place}_{radius}" for radius in RING_RADII_M for place in ("outdoor", "indoor"))
PERIODS = ("day", "night")
RELEASES = ("spontaneous", "continuous")
_NO_IGNITION = say("no ignition")

# By the effect's name, in the order of PLACES, without evacuation.
Lethalities = Mapping[str, tuple[float, ...]]


@dataclass(frozen=True)
class Branch:
    """A branch on the way to a leaf: with a fixed probability, or one that the place decides."""

    label: Text
    probability: float = 1.0
    local: str = ""
    taken: bool = True


@dataclass(frozen=True)
class Leaf:
    substance: str
    scenario: str = ""
    branches: tuple[Branch, ...] = ()
    release: str = ""
    period: str = ""
    effect: str = ""
    description: Text = _NO_IGNITION
    domino_factor: float = 1.0
    fixed_probability: float = 1.0
    local: Mapping[str, bool] = field(default_factory=dict)
    train_factor: float = 0.0
    train_deaths: float = 0.0
    lethality: tuple[float, ...] = (0.0,) * len(PLACES)

    @property
    def train_is_hit(self) -> bool:
        return self.local.get("train", False)


def leaves(settings: Settings, chlorine: Lethalities | None = None) -> tuple[Leaf, ...]:
    """All 202 leaves of the event trees.

    `chlorine` replaces the official lethalities of that tree.
    """
    # No what-if changes a tree, and without them a slider finds the leaves in the cache.
    printed = _printed_leaves(settings.without(settings.changed_in_role("what_if")))
    return tuple(
        _with_chlorine_options(leaf, settings, chlorine) if leaf.substance == "chlorine" else leaf
        for leaf in printed
    )


def official_chlorine_lethalities() -> Lethalities:
    return {
        effect: _lethality(row)
        for (substance, effect, evacuated), row in _effects().items()
        if substance == "chlorine" and not evacuated
    }


@lru_cache(maxsize=8)
def _printed_leaves(settings: Settings) -> tuple[Leaf, ...]:
    trees = load_toml("personnel/trees.toml")
    found = []
    for substance in PERSONNEL_SUBSTANCES:
        forks = trees["common"]["forks"] | trees[substance]["forks"]
        for number, leaf in enumerate(_unfold(Leaf(substance), ["start"], forks, settings), 1):
            scenario = f"{trees[substance]['prefix']}-{number}"
            found.append(_with_effect(replace(leaf, scenario=scenario)))
    return tuple(found)


def _unfold(
    leaf: Leaf, pending: Sequence[str], forks: Mapping[str, Any], settings: Settings
) -> Iterator[Leaf]:
    if not pending:
        yield leaf
        return
    fork = forks[pending[0]]
    given = [_probability(branch.get("p"), leaf.period, settings) for branch in fork]
    rest = 1 - sum(p for p in given if p is not None)
    for branch, p in zip(fork, given, strict=True):
        below = _follow(leaf, branch, rest if p is None else p)
        yield from _unfold(below, [*branch.get("then", ()), *pending[1:]], forks, settings)


def _probability(p: Any, period: str, settings: Settings) -> float | None:
    if isinstance(p, str):
        return settings.number(p)
    if isinstance(p, dict):
        return float(p[period])
    return None if p is None else float(p)


def _follow(leaf: Leaf, entry: Mapping[str, Any], probability: float) -> Leaf:
    """The leaf one branch further, by the branch's entry in trees.toml."""
    label = Text(entry["label"])
    if "release" in entry:
        branch = Branch(label, local="release")
    elif "local" in entry:
        branch = Branch(label, local=entry["local"], taken=entry["taken"])
    else:
        branch = Branch(label, probability)
    effect = "_".join(part for part in (leaf.effect, entry.get("effect")) if part)
    return replace(
        leaf,
        branches=(*leaf.branches, branch),
        release=entry.get("release", leaf.release),
        period=entry.get("period", leaf.period),
        effect="" if entry.get("harmless") else effect,
        domino_factor=leaf.domino_factor * entry.get("domino", 1),
        fixed_probability=leaf.fixed_probability * branch.probability,
        local={**leaf.local, branch.local: branch.taken} if "local" in entry else leaf.local,
    )


def _with_effect(leaf: Leaf) -> Leaf:
    if not leaf.effect:
        return leaf
    row = _effects()[leaf.substance, leaf.effect, False]
    lethality_row = _effects()[leaf.substance, leaf.effect, leaf.local.get("evacuated", False)]
    return replace(
        leaf,
        description=Text(row["description"]),
        train_factor=float(row["train_factor"]) if "train" in leaf.local else 0.0,
        train_deaths=float(row["train_deaths"]) if leaf.train_is_hit else 0.0,
        lethality=_lethality(lethality_row),
    )


def _with_chlorine_options(leaf: Leaf, settings: Settings, modelled: Lethalities | None) -> Leaf:
    evacuated = leaf.local["evacuated"]
    if modelled is not None:
        left = settings.number("model_evacuation_factor") if evacuated else 1.0
        leaf = replace(leaf, lethality=tuple(left * value for value in modelled[leaf.effect]))
    if settings.flag("chlorine_evacuation_as_printed"):
        label = say("not evacuated") if evacuated else say("evacuated")
        swapped = Branch(label, local="evacuated", taken=not evacuated)
        branches = tuple(swapped if b.local == "evacuated" else b for b in leaf.branches)
        leaf = replace(leaf, branches=branches, local={**leaf.local, "evacuated": not evacuated})
    return leaf


def _lethality(row: Mapping[str, str]) -> tuple[float, ...]:
    return tuple(float(row[place]) for place in PLACES)


@cache
def _effects() -> Mapping[tuple[str, str, bool], Mapping[str, str]]:
    lines = (DATA_DIR / "personnel" / "effects.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {(row["substance"], row["effect"], row["evacuated"] == "yes"): row for row in rows}
