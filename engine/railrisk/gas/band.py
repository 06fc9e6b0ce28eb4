"""How far the truth may lie from the model, by the blind field trials of docs/validation/gas.md."""

from railrisk.core.text import say

# Of the 32 concentrations of dense gas, at worst.
TOO_LOW, TOO_HIGH = 4, 9
# Each end of a band is the result with every concentration multiplied by one of these.
BAND_FACTORS = {"low": 1 / TOO_HIGH, "high": float(TOO_LOW)}

ACCURACY = say(
    "In a blind test against field trials of dense gas, {hits} of {points} concentrations were "
    "within a factor of 2. The rest ranged from {low} times too low to {high} times too high. "
    "The band in brackets shows each figure with errors of that size. It leaves out the doubt "
    "about toxicity, and no trial covers towns.",
    hits=21,
    points=32,
    low=TOO_LOW,
    high=TOO_HIGH,
)
