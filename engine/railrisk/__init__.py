"""Screening of the risks of dangerous goods by rail, after the Swiss method.

The names in `__all__` are the public API. The modules below this package are not.
"""

import importlib
from typing import TYPE_CHECKING

from railrisk.core.errors import InputError, Problem
from railrisk.core.version import __version__

__all__ = [
    "InputError",
    "Problem",  # not for people
    "__version__",
    "assess_environment",
    "assess_measures",
    "assess_personnel",
    "assess_road_rail",
    "calibrate_release_rates",
    "compare_chlorine_rings",
    "compare_networks",
    "download_data",
    "find_sites",
    "open_study",
    "prepare_network",
    "risk_contours",
    "simulate_gas",
    "solve_headroom",
    "trace_paths",
]

if TYPE_CHECKING:
    from railrisk.api.calibration import calibrate_release_rates
    from railrisk.api.compare import compare_networks
    from railrisk.api.contours import risk_contours
    from railrisk.api.download import download_data
    from railrisk.api.environment import assess_environment, trace_paths
    from railrisk.api.find_sites import find_sites
    from railrisk.api.gas import compare_chlorine_rings, simulate_gas
    from railrisk.api.personnel import assess_personnel
    from railrisk.api.prepare import prepare_network
    from railrisk.api.roadrail import assess_road_rail
    from railrisk.api.study import open_study
    from railrisk.api.workshop import assess_measures, solve_headroom
else:
    # Imported on first use, so that a command loads only what it needs.
    _MODULES = {
        "assess_environment": "environment",
        "assess_measures": "workshop",
        "assess_personnel": "personnel",
        "assess_road_rail": "roadrail",
        "calibrate_release_rates": "calibration",
        "compare_chlorine_rings": "gas",
        "compare_networks": "compare",
        "download_data": "download",
        "find_sites": "find_sites",
        "open_study": "study",
        "prepare_network": "prepare",
        "risk_contours": "contours",
        "simulate_gas": "gas",
        "solve_headroom": "workshop",
        "trace_paths": "environment",
    }

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'railrisk' has no attribute '{name}'")
        return getattr(importlib.import_module(f"railrisk.api.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
