"""Wind and turbulence near the ground, by Monin–Obukhov similarity.

`data/gas/dispersion.toml` says where each source was read.
"""

import math
from typing import TypeVar

from railrisk.core.arrays import Floats
from railrisk.gas.constants import MODEL

_LAYER, _PASSIVE, _ROUGH = MODEL["surface_layer"], MODEL["passive"], MODEL["rough_ground"]
VON_KARMAN: float = _LAYER["von_karman"]
_STANDARD_HEIGHT_M = 10.0

Distance = TypeVar("Distance", float, Floats)


class Atmosphere:
    def __init__(self, wind: float, wind_height: float, stability: str, roughness: float) -> None:
        self._class = MODEL["classes"][stability]
        self.roughness = roughness
        self.mixing_height: float = self._class["mixing_height_m"]
        factor, power = self._class["obukhov"]
        self._obukhov: float = factor * roughness**power
        self.friction_velocity = VON_KARMAN * wind / self._profile(wind_height)
        self._among_obstacles = self.friction_velocity * math.sqrt(2 / _ROUGH["frontal_density"])
        gentle = min(roughness, _ROUGH["dense_roughness_m"])
        self._lateral = self._class["lateral"] * (roughness / gentle) ** _ROUGH["lateral_power"]
        # The same wind at 10 m, over ground no rougher than the laws of a dense cloud allow.
        self.sheltered: Atmosphere = (
            Atmosphere(self.wind(_STANDARD_HEIGHT_M), _STANDARD_HEIGHT_M, stability, gentle)
            if gentle < roughness
            else self
        )

    def wind(self, height: float) -> float:
        """u = (u* / κ) (ln((z + z₀) / z₀) − ψ_m), as in DEGADIS ALPH."""
        return self.friction_velocity / VON_KARMAN * self._profile(height)

    def carrying_wind(self, height: float) -> float:
        """The wind, but at least u* √(2 / λf), that among obstacles (Bentham and Britter 2003)."""
        return max(self.wind(height), self._among_obstacles)

    def wind_exponent(self, height: float) -> float:
        """α = d ln u / d ln z, of the power law that touches the profile at this height."""
        shear = self._gradient(height) * height / (height + self.roughness)
        return min(shear / self._profile(height), 1.0)

    def scalar_gradient(self, height: float) -> float:
        """Businger's φ_h: 0.74 + 4.7 z/L in stable air, 0.74 / √(1 − 9 z/L) in unstable air."""
        zeta, neutral = height / self._obukhov, _LAYER["neutral_scalar"]
        if zeta >= 0:
            return float(neutral + _LAYER["stable_slope"] * min(zeta, _LAYER["stable_limit"]))
        return float(neutral / math.sqrt(1 - _LAYER["unstable_scalar_slope"] * zeta))

    def sigma_across(self, distance: Distance, averaging_s: float) -> Distance:
        """σy = δ (t / 600 s)^0.2 x^0.9 (DEGADIS ATMDEF): in a longer mean the wind wanders more."""
        time = max(averaging_s, self._class["shortest_s"]) / _PASSIVE["reference_s"]
        factor = self._lateral * time ** _PASSIVE["meander_power"]
        sigma: Distance = factor * distance ** _PASSIVE["lateral_power"]
        return sigma

    def sigma_along(self, distance: Floats) -> Floats:
        """σx = factor × x^power (DEGADIS ATMDEF and SORTS1)."""
        factor, power = self._class["along"]
        sigma: Floats = factor * distance**power
        return sigma

    def _gradient(self, height: float) -> float:
        """Businger's φ_m: 1 + 4.7 z/L in stable air, (1 − 15 z/L)^(−1/4) in unstable air."""
        zeta = height / self._obukhov
        if zeta >= 0:
            return float(1 + _LAYER["stable_slope"] * min(zeta, _LAYER["stable_limit"]))
        return float((1 - _LAYER["unstable_slope"] * zeta) ** -0.25)

    def _profile(self, height: float) -> float:
        """The wind profile κ u / u*.

        Heights count from the roughness length, so that u is 0 at the ground.
        """
        log_law = math.log1p(height / self.roughness)
        zeta, limit = height / self._obukhov, _LAYER["stable_limit"]
        if zeta >= 0:
            damped = zeta if zeta <= limit else limit * (1 + math.log(zeta / limit))
            return float(log_law + _LAYER["stable_slope"] * damped)
        above = self._unstable_correction(height + self.roughness)
        return log_law - above + self._unstable_correction(self.roughness)

    def _unstable_correction(self, height: float) -> float:
        """ψ_m = ln((1 + x)² (1 + x²) / 8) − 2 atan x + π/2, with x = 1 / φ_m (DEGADIS PSIF)."""
        x = 1 / self._gradient(height)
        return math.log((1 + x) ** 2 * (1 + x * x) / 8) - 2 * math.atan(x) + math.pi / 2
