"""What went into a preparation, and what became of it.

Each line of the balance is a message, so it stays with the network in a study and in a draft.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd

from railrisk.core.messages import Message, info
from railrisk.core.text import Text, joined, say, say_in

BALANCE = "balance"
QUANTITY_LABELS = {
    "track": say("Track (km)"),
    "tonnes": say("Dangerous goods (t/year)"),
    "trains": say("Trains (per day)"),
    "residents": say("Residents"),
    "jobs": say("Jobs"),
    "passengers": say("Station passengers (per day)"),
    "wells": say("Wells"),
}
AMOUNT_LABELS = {
    "read": say_in("balance", "Read"),
    "placed": say_in("balance", "Placed"),
    "left_out": say_in("balance", "Left out"),
    "not_placed": say_in("balance", "Not placed"),
}
ELSEWHERE = say("outside the area")
OTHER_YEARS = say("other years")
REPEATED = say("repeated rows")
NO_PLACE = say("place not found")
# Less than this is rounding.
_LEAST = 1e-6


@dataclass
class Account:
    """The account of one quantity that was read.

    What is `left_out` follows a rule. What is `not_placed` may be missing from the network.
    """

    quantity: str
    read: float
    left_out: dict[Text, float] = field(default_factory=dict)
    not_placed: dict[Text, float] = field(default_factory=dict)

    def leave_out(self, amount: float, rule: Text) -> None:
        if amount > _LEAST:
            self.left_out[rule] = self.left_out.get(rule, 0.0) + float(amount)

    def miss(self, amount: float, cause: Text) -> None:
        if amount > _LEAST:
            self.not_placed[cause] = self.not_placed.get(cause, 0.0) + float(amount)

    def closed(self, placed: float) -> Message:
        reasons = (
            say("{reason}: {amount}", reason=reason, amount=shown_amount(self.quantity, amount))
            for reason, amount in (self.not_placed | self.left_out).items()
        )
        amounts = (self.read, placed, sum(self.left_out.values()), sum(self.not_placed.values()))
        text = say(
            "{label}: {read:,.0f} read, {placed:,.0f} placed, {left_out:,.0f} left out, "
            "{not_placed:,.0f} not placed.",
            label=QUANTITY_LABELS[self.quantity],
            **dict(zip(AMOUNT_LABELS, map(float, amounts), strict=True)),
            # Shown in the table alone.
            quantity=self.quantity,
            reasons=joined(reasons, "; "),
        )
        return info(BALANCE, text)


def balance_table(messages: Iterable[Message]) -> pd.DataFrame:
    """A row for each quantity: `read` = `placed` + `left_out` + `not_placed`, and the `reasons`."""
    lines = {m.values.get("quantity"): m.values for m in messages if m.code == BALANCE}
    names = ["quantity", *AMOUNT_LABELS, "reasons"]
    rows = [[lines[key].get(name) for name in names] for key in QUANTITY_LABELS if key in lines]
    return pd.DataFrame(rows, columns=names, dtype=object).astype(
        dict.fromkeys(AMOUNT_LABELS, float)
    )


def balance_in_words(messages: Iterable[Message]) -> pd.DataFrame:
    """The balance table for people, in their language. It is empty where nothing was prepared."""
    table = balance_table(messages)
    columns = {
        str(say_in("balance", "Balance")): [str(QUANTITY_LABELS[q]) for q in table["quantity"]]
    }
    for name, label in AMOUNT_LABELS.items():
        columns[str(label)] = list(map(str, map(shown_amount, table["quantity"], table[name])))
    columns[str(say("Why"))] = list(map(str, table["reasons"]))
    return pd.DataFrame(columns)


def shown_amount(quantity: str, amount: float) -> Text:
    """An amount as text, in which one that is not zero never reads as 0."""
    if amount and (quantity == "track" or amount < 1):
        return say("{amount:,.1f}", amount=max(amount, 0.1))
    return say("{amount:,.0f}", amount=amount)
