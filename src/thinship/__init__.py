"""Wakes, spectrograms and wave resistance of thin ships, after Buttle et al.

The names below are the public interface. Each is imported on first use, so that a short job pays
only for the libraries that it needs.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "Wigley": "hulls.wigley",
    "TransomWigley": "hulls.wigley",
    "read_hull": "readers.hull_file",
    "hull_from_offsets": "hulls.build",
    "Michell": "models.ships",
    "Hogner": "models.ships",
    "SinglePressure": "models.pressure",
    "TwoPressure": "models.pressure",
    "GeneralTwoPressure": "models.pressure",
    "calibrate": "calibration.choose",
    "cancelling_froudes": "calibration.cancellation",
    "signal": "wake.elevation",
    "surface": "wake.elevation",
    "stationary_phase": "asymptotics",
    "uniform_approximation": "asymptotics",
    "on_wedge": "asymptotics",
    "spectrogram": "spectra",
    "dispersion_curve": "dispersion",
    "wave_resistance": "resistance",
    "Record": "record",
    "read_record": "readers.record_file",
    "write_record": "record",
    "Basin": "basin.layout",
    "Tow": "basin.layout",
    "simulate_basin": "basin.simulate",
    "identify": "identification.estimate",
    "ThinshipError": "errors",
    "ThinshipWarning": "errors",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'thinship' has no attribute {name!r}")
    return getattr(import_module(f"thinship.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
