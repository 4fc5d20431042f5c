"""Wakes, spectrograms and wave resistance of thin ships, after Buttle et al.

The names below are the public interface. Each is imported on first use, so that a short job pays
only for the libraries that it needs. Type checkers and editors read `__init__.pyi`.
"""

from importlib import import_module

from thinship.moved import serve_old_names

__version__ = "0.2.0"

_HOMES = {
    "Ship": "jobs.ship",
    "load": "jobs.load",
    "Wigley": "hulls.wigley",
    "TransomWigley": "hulls.wigley",
    "read_hull": "hulls.read",
    "hull_from_offsets": "hulls.read",
    "Catamaran": "hulls.base",
    "Trimaran": "hulls.base",
    "Michell": "models.ships",
    "Hogner": "models.ships",
    "Panel": "models.panel",
    "SinglePressure": "models.pressure",
    "TwoPressure": "models.pressure",
    "GeneralTwoPressure": "models.pressure",
    "calibrate": "jobs.calibrate",
    "cancelling_froudes": "resistance.sweep",
    "signal": "wake.elevation",
    "surface": "wake.elevation",
    "stationary_phase": "wake.asymptotics",
    "uniform_approximation": "wake.asymptotics",
    "on_wedge": "wake.asymptotics",
    "spectrogram": "jobs.spectrogram",
    "dispersion_curve": "water.kelvin",
    "wedge_angle": "water.kelvin",
    "wave_resistance": "resistance.integral",
    "Record": "records.record",
    "read_record": "records.read",
    "write_record": "records.record",
    "Track": "tracks.track",
    "Basin": "basin.layout",
    "Tow": "basin.layout",
    "simulate_basin": "basin.simulate",
    "identify": "jobs.identify",
    "snakefile": "support.files",
    "survey": "jobs.survey",
    "shore": "jobs.shore",
    "ThinshipError": "support.errors",
    "ThinshipWarning": "support.errors",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'thinship' has no attribute {name!r}")
    return getattr(import_module(f"thinship.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__


serve_old_names()
