"""A change of the ratio as a product of factors that does not depend on an order.

Each factor is the geometric mean of its effect over all orders in which the factors could change:
the Shapley value of ln(ratio) (Shapley 1953, "A value for n-person games").
"""

from collections.abc import Mapping, Sequence
from itertools import combinations
from math import factorial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railrisk.analysis.periods.causes import FACTORS, METHOD, UN_LISTS, Cause
from railrisk.analysis.periods.mixtures import Mixture, Mixtures
from railrisk.core.arrays import Floats
from railrisk.screening.criteria import Indicator

# A factor is named after one of its causes where that makes up this share of it.
_LEADING_SHARE = 0.9
_ROUNDING = 1e-9


def shapley(value: Mapping[frozenset[str], Floats], players: Sequence[str]) -> dict[str, Floats]:
    """φ_i = Σ |S|! (n − |S| − 1)! / n! × (v(S with i) − v(S)), over the sets S without i.

    >>> value = {frozenset(s): np.array(v) for s, v in {"": 0.0, "a": 1, "b": 2, "ab": 5}.items()}
    >>> {name: float(share) for name, share in shapley(value, "ab").items()}
    {'a': 2.0, 'b': 3.0}
    """

    def weight(size: int) -> float:
        return factorial(size) * factorial(len(players) - size - 1) / factorial(len(players))

    return {
        player: np.sum(
            [weight(len(s)) * (value[s | {player}] - value[s]) for s in value if player not in s],
            axis=0,
        )
        for player in players
    }


def split_changes(mixtures: Mixtures) -> dict[Indicator, pd.DataFrame]:
    """A row for each segment of the new network, with `factor_…`, `cause_…` and `main_cause`."""
    causes = mixtures.causes
    players = list(dict.fromkeys(cause.factor for cause in causes))
    of_players = {
        frozenset(some): frozenset(cause.name for cause in causes if cause.factor in some)
        for size in range(len(players) + 1)
        for some in combinations(players, size)
    }
    now = of_players[frozenset(players)]
    but_for = {cause: now - {cause.name} for cause in causes}
    rated = mixtures.ratios([*of_players.values(), *but_for.values()])

    def split(indicator: Indicator) -> pd.DataFrame:
        def ratio(mixture: Mixture) -> Floats:
            return rated[mixture][indicator]

        value = {some: ratio(mixture) for some, mixture in of_players.items()}
        effects = {cause: abs(ratio(now) - ratio(rest)) for cause, rest in but_for.items()}
        return _columns(value, players, effects)

    return {indicator: split(indicator) for indicator in rated[now]}


def _columns(
    value: Mapping[frozenset[str], Floats], players: Sequence[str], effects: Mapping[Cause, Floats]
) -> pd.DataFrame:
    old, new = value[frozenset()], value[frozenset(players)]
    # A mixture without a severe accident has no logarithm, and counts as the lowest of the others.
    every = np.array(list(value.values()))
    lowest = np.where(every > 0, every, np.inf).min(axis=0)
    lowest = np.where((old > 0) & (new > 0), lowest, np.nan)
    logs = shapley({some: np.log(np.maximum(own, lowest)) for some, own in value.items()}, players)
    lists = logs.get(UN_LISTS, 0 * lowest)
    factors = {name: np.exp(logs[name] + (lists if name == METHOD else 0)) for name in FACTORS}
    named = {name: _leading(name, effects) for name in players}
    # From or to a ratio of 0 there is no factor, but still a cause that adds or takes the most.
    added = shapley(value, players)
    towards = np.array([np.where(np.isnan(lowest), added[p], logs[p]) for p in players])
    strongest = np.nan_to_num(towards * np.sign(new - old)).argmax(axis=0)
    main = np.choose(strongest, [named[name] for name in players])
    return pd.DataFrame(
        {
            **{f"factor_{name}": factors[name] for name in FACTORS},
            f"factor_{UN_LISTS}": np.exp(lists),
            **{f"cause_{name}": named[name] for name in FACTORS if name != METHOD},
            "main_cause": np.where(abs(new - old) > _ROUNDING * old, main, ""),
        }
    )


def _leading(factor: str, effects: Mapping[Cause, Floats]) -> NDArray[np.str_]:
    """The cause that stands for a factor, or the factor's own name where none does.

    A cause's effect is how far the new ratio would move if that cause alone were as it was.
    """
    own = {cause.name: effect for cause, effect in effects.items() if cause.factor == factor}
    sizes = np.nan_to_num(np.array(list(own.values())))
    leads = sizes.max(axis=0) > _LEADING_SHARE * sizes.sum(axis=0)
    return np.where(leads, np.array(list(own))[sizes.argmax(axis=0)], factor)
