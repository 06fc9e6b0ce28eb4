"""One release with its weather and its exposed people, checked."""

import difflib
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.gas.constants import ZERO_CELSIUS
from railrisk.gas.inputs import inputs
from railrisk.gas.substances import PLAIN, GasProperties, Probit, named_gas, plain_gas


@dataclass(frozen=True)
class Scenario:
    """The inputs of one release, in a hashable form.

    Make one with `Scenario.of`; `data/gas/inputs.toml` explains the fields.
    """

    gas: str
    molar_mass_g_mol: float | None
    phase: str
    rate_kg_s: float | None
    duration_s: float | None
    hole_mm: float | None
    tank_volume_m3: float
    tank_diameter_m: float
    fill_pct: float
    hole_height_m: float
    discharge_coefficient: float
    released_pct: float
    tank_temperature_c: float
    jet_speed_m_s: float | None
    wind_m_s: float
    wind_height_m: float
    stability: str
    roughness_m: float
    temperature_c: float
    humidity_pct: float
    pressure_kpa: float
    averaging_s: float
    receptor_height_m: float
    air_changes_per_h: float
    exposure_min: float
    probit: str | None
    given: frozenset[str] = field(default=frozenset())

    @classmethod
    def of(cls, values: Mapping[str, object]) -> "Scenario":
        """Checks the values, of which None means not given, and fills in the defaults."""
        given = _parsed({name: value for name, value in values.items() if value is not None})
        filled: dict[str, Any] = {name: entry.default for name, entry in inputs().items()} | given
        if "gas" not in given and "molar_mass_g_mol" in given:
            filled["gas"] = PLAIN
        is_plain = filled["gas"] == PLAIN
        derived: dict[str, Any] = {
            "phase": "vapour" if is_plain else "liquid",
            "tank_temperature_c": filled["temperature_c"],
            "probit": None if is_plain else next(iter(named_gas(filled["gas"]).probits)),
        }
        scenario = cls(**(filled | derived | given), given=frozenset(given))
        if problems := [*_source_problems(scenario), *_gas_problems(scenario)]:
            raise InputError(problems)
        return scenario

    @property
    def substance(self) -> GasProperties:
        return plain_gas(self.molar_mass_g_mol) if self.molar_mass_g_mol else named_gas(self.gas)

    @property
    def probit_set(self) -> Probit:
        if self.probit is None:
            raise InputError(
                Problem(say("A plain gas has no toxic effect."), say("Choose a named gas."))
            )
        return self.substance.probits[self.probit]

    @property
    def air_kelvin(self) -> float:
        return self.temperature_c + ZERO_CELSIUS

    @property
    def tank_kelvin(self) -> float:
        return self.tank_temperature_c + ZERO_CELSIUS

    @property
    def air_pascal(self) -> float:
        return self.pressure_kpa * 1000

    def used_values(self) -> dict[str, float | str]:
        """The inputs that the result depends on; `Scenario.of` takes them back."""
        unused = {"given"}
        if self.hole_mm is None:
            unused |= {name for name, entry in inputs().items() if entry.tank}
        if self.phase == "vapour":
            unused.add("discharge_coefficient")
        values = asdict(self).items()
        return {name: value for name, value in values if value is not None and name not in unused}


def _parsed(values: Mapping[str, object]) -> dict[str, Any]:
    parsed, problems = {}, []
    for name, value in values.items():
        if name not in inputs():
            near = difflib.get_close_matches(name, inputs()) or list(inputs())
            problems.append(
                Problem(
                    say("There is no input '{name}'.", name=name),
                    say("Try {names}.", names=", ".join(near)),
                )
            )
            continue
        try:
            parsed[name] = inputs()[name].parse(value)
        except InputError as error:
            problems += error.problems
    problems += [
        Problem(say("{input} is missing.", input=entry.title), entry.remedy)
        for name, entry in inputs().items()
        if entry.required and name not in values
    ]
    if problems:
        raise InputError(problems)
    return parsed


def _source_problems(scenario: Scenario) -> Iterator[Problem]:
    either = say("Give a release rate and a duration, or a hole diameter.")
    if scenario.hole_mm is None:
        if scenario.rate_kg_s is None or scenario.duration_s is None:
            yield Problem(say("The release is not described in full."), either)
        if tank := [name for name in sorted(scenario.given) if inputs()[name].tank]:
            yield Problem(
                say("Without a hole, {inputs} would have no effect.", inputs=", ".join(tank)),
                say("Give a hole diameter in place of rate and duration, or leave the tank out."),
            )
    elif scenario.rate_kg_s is not None or scenario.duration_s is not None:
        yield Problem(say("The release is described twice."), either)
    elif scenario.phase == "vapour":
        yield Problem(
            say("Outflow from a hole is computed only for a liquefied gas."),
            say("For vapour or a plain gas, give a release rate and a duration."),
        )
    if scenario.wind_height_m < 2 * scenario.roughness_m:
        yield Problem(
            say(
                "A wind reading at {height:g} m lies among the obstacles of ground with a "
                "roughness length of {roughness:g} m.",
                height=scenario.wind_height_m,
                roughness=scenario.roughness_m,
            ),
            say("Give a wind reading from a height of at least twice the roughness length."),
        )


def _gas_problems(scenario: Scenario) -> Iterator[Problem]:
    if (scenario.gas == PLAIN) != (scenario.molar_mass_g_mol is not None):
        yield Problem(
            say("A plain gas needs a molar mass, and no other gas takes one."),
            say("Give both or neither."),
        )
        return
    substance = scenario.substance
    if scenario.probit and scenario.probit not in substance.probits:
        yield Problem(
            say("{gas} has no probit set {probit}.", gas=substance.label, probit=scenario.probit),
            say("Use {choices}.", choices=", ".join(substance.probits))
            if substance.probits
            else say("Leave it out."),
        )
    if substance.saturation is None:
        if scenario.phase == "liquid":
            yield Problem(
                say("A plain gas cannot leave as a liquid."), say("Use the phase vapour.")
            )
        return
    boiling = substance.saturation.boiling_point(scenario.air_pascal) - ZERO_CELSIUS
    critical = substance.saturation.critical_temperature - ZERO_CELSIUS
    tank = {"gas": substance.label, "celsius": scenario.tank_temperature_c}
    # The last kelvin at either end is left out: the outflow tends to zero, the tables end.
    if scenario.tank_temperature_c < boiling + 1:
        yield Problem(
            say(
                "{gas} at {celsius:g} °C is not liquefied under pressure: it boils at "
                "{boiling:.1f} °C, so it would run out cold and form a pool, which the model does "
                "not cover.",
                boiling=boiling,
                **tank,
            ),
            say("Use a temperature of the air or in the tank that is at least 1 °C above that."),
        )
    elif scenario.phase == "liquid" and scenario.tank_temperature_c > critical - 1:
        yield Problem(
            say(
                "{gas} at {celsius:g} °C is not liquefied: its critical temperature is "
                "{critical:.1f} °C.",
                critical=critical,
                **tank,
            ),
            say("Use a temperature at least 1 °C below that, or the phase vapour."),
        )
