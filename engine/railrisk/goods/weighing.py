"""Weighted tonnes by section (P 2.2.2, U 4.2.4, E 2)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from railrisk.core.arrays import Floats, Ints
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption, in_english, warning
from railrisk.core.text import Text, say, some_of
from railrisk.goods.lists import UN_NUMBERS, Risk, assignments, names, show_un_number
from railrisk.parameters.settings import Settings
from railrisk.tables.schemas.network import ENVIRONMENT_SUBSTANCES, PERSONNEL_SUBSTANCES

CHLORINE_UN_NUMBER = 1017
_SUBSTANCES = {"people": PERSONNEL_SUBSTANCES, "water": ENVIRONMENT_SUBSTANCES}
_UNASSIGNED: tuple[tuple[Risk, str], ...] = (
    ("people", "unknown"),
    ("people", "excluded"),
    ("water", "unknown"),
    ("water", "excluded"),
)
_NAMED_IN_NOTICE = 10


@dataclass(frozen=True, eq=False)
class Weighed:
    """The weighted tonnes of the goods.

    `tonnes` has a row per section, with the network's `…_t` columns and `un1017_share`.

    `unassigned` has a row per `risk` (people or water) and `un_number` that counts for nothing,
    with its `status` (unknown or excluded), `name`, `tonnes` summed over all sections, and
    `max_stretch_tonnes`.
    """

    tonnes: pd.DataFrame
    unassigned: pd.DataFrame
    messages: tuple[Message, ...]

    @property
    def notices(self) -> tuple[str, ...]:
        return in_english(self.messages)


def weigh(
    un_numbers: ArrayLike, tonnes: ArrayLike, edition: int, sections: ArrayLike | None = None
) -> Weighed:
    """Σ weight × tonnes for each lead substance and section. Without `sections` there is one.

    >>> weigh([1203, 1202], [1000, 2000], 2014).tonnes["petrol_t"].tolist()
    [1500.0]
    """
    edition = Settings(edition).edition
    numbers, amounts = _checked(un_numbers, tonnes)
    given = np.zeros(len(numbers), dtype=np.intp) if sections is None else sections
    codes, labels = pd.factorize(pd.Series(np.asarray(given)), use_na_sentinel=False)

    def by_section(weights: Floats) -> Floats:
        return np.bincount(codes, weights[numbers] * amounts, len(labels)).astype(np.float64)

    columns = {}
    for risk in get_args(Risk):
        listed = assignments(risk, edition)
        for substance in _SUBSTANCES[risk]:
            weights = listed["weight"].where(listed["substance"] == substance, 0.0)
            columns[f"{substance}_t"] = by_section(weights.to_numpy())
    pure = by_section((UN_NUMBERS == CHLORINE_UN_NUMBER).astype(np.float64))
    columns["un1017_share"] = np.divide(
        pure, columns["chlorine_t"], out=np.zeros_like(pure), where=pure > 0
    )
    carried = _carried(numbers, amounts, codes)
    unassigned = _unassigned(carried, edition)
    messages = (*_unassigned_messages(unassigned), *_recovered_messages(carried, edition))
    return Weighed(pd.DataFrame(columns, index=labels), unassigned, messages)


def columns_of(un_numbers: Floats, edition: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Whether each row's goods count for each column of tonnes, and whether they might.

    Goods that a list does not know might count for each of that list's lead substances.
    """
    counts, might = {}, {}
    for risk in get_args(Risk):
        listed = assignments(risk, edition).iloc[un_numbers.astype(np.intp)]
        for substance in _SUBSTANCES[risk]:
            counts[f"{substance}_t"] = (listed["substance"] == substance).to_numpy()
            might[f"{substance}_t"] = (listed["status"] == "unknown").to_numpy()
    return pd.DataFrame(counts), pd.DataFrame(might)


def _checked(un_numbers: ArrayLike, tonnes: ArrayLike) -> tuple[Ints, Floats]:
    numbers, amounts = (np.asarray(given, dtype=np.float64) for given in (un_numbers, tonnes))
    if not (valid := np.isin(numbers, UN_NUMBERS[1:])).all():
        message = say("{number:g} is not a UN number.", number=numbers[~valid][0])
        raise InputError(Problem(message, say("A UN number has four digits, such as 1203.")))
    if not (valid := np.isfinite(amounts) & (amounts >= 0)).all():
        number = show_un_number(int(numbers[~valid][0]))
        message = say(
            "UN {number} has {tonnes:g} tonnes.", number=number, tonnes=amounts[~valid][0]
        )
        raise InputError(Problem(message, say("Give a number of 0 or more.")))
    return numbers.astype(np.intp), amounts


def _carried(numbers: Ints, amounts: Floats, sections: Ints) -> pd.DataFrame:
    """The tonnes of each UN number on all sections and on the busiest."""
    by_number = pd.Series(amounts).groupby([numbers, sections]).sum().groupby(level=0)
    carried = pd.DataFrame({"tonnes": by_number.sum(), "max_stretch_tonnes": by_number.max()})
    return carried[carried["tonnes"] > 0].sort_values("tonnes", ascending=False, kind="stable")


def _unassigned(carried: pd.DataFrame, edition: int) -> pd.DataFrame:
    parts = []
    for risk, status in _UNASSIGNED:
        statuses = assignments(risk, edition)["status"].to_numpy()
        rows = carried[statuses[carried.index] == status]
        about: dict[str, Any] = {
            "risk": risk,
            "status": status,
            "un_number": [show_un_number(number) for number in rows.index],
            "name": names().reindex(rows.index).fillna(""),
        }
        parts.append(pd.DataFrame(about, index=rows.index, dtype="str").join(rows))
    return pd.concat(parts, ignore_index=True)


def _unassigned_messages(unassigned: pd.DataFrame) -> Iterator[Message]:
    def goods(risk: Risk, status: str) -> Text:
        rows = unassigned[(unassigned["risk"] == risk) & (unassigned["status"] == status)]
        each = (
            say("UN {number} ({tonnes:,.10g} t)", number=number, tonnes=round(tonnes, 1))
            for number, tonnes in zip(rows["un_number"], rows["tonnes"], strict=True)
        )
        return some_of(each, _NAMED_IN_NOTICE)

    if found := goods("people", "unknown"):
        text = say(
            "These goods are not in the lists for people, and are not counted although they may be"
            " dangerous (tonnes of all sections together): {goods}.",
            goods=found,
        )
        yield warning("goods_unknown_for_people", text)
    if found := goods("people", "excluded"):
        text = say(
            "These goods belong to no lead substance for people in this edition (tonnes of all "
            "sections together): {goods}.",
            goods=found,
        )
        yield assumption("goods_excluded_for_people", text)
    if found := goods("water", "unknown"):
        text = say(
            "These goods are not in the list for water, and are not counted although any that are "
            "liquid may pollute (tonnes of all sections together): {goods}.",
            goods=found,
        )
        yield warning("goods_unknown_for_water", text)
    if found := goods("water", "excluded"):
        text = say(
            "These goods are gases, which the screening for water neglects (tonnes of all sections"
            " together): {goods}.",
            goods=found,
        )
        yield assumption("goods_excluded_for_water", text)


def _recovered_messages(carried: pd.DataFrame, edition: int) -> Iterator[Message]:
    recovered = carried.index[assignments("people", edition)["recovered"].to_numpy()[carried.index]]
    if len(recovered):
        each = (say("UN {number}", number=show_un_number(number)) for number in recovered)
        text = say(
            "The {edition} list for people is damaged in the available copy. These entries were "
            "recovered from it by their names or from a repeated block: {goods}.",
            edition=edition,
            goods=some_of(each, _NAMED_IN_NOTICE),
        )
        yield assumption("goods_recovered", text)
