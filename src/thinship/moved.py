"""The old names of modules, for folders that hold their own copy of the workflow's scripts.

Release 0.1's `thinship init` made such copies. They import the modules below, and these must go on
accepting the calls that those scripts make. Nothing else may use an old name.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

#: Where each module went, or a single name that went another way than its module.
MOVED = {
    "thinship.asymptotics": "thinship.wake.asymptotics",
    "thinship.errors": "thinship.support.errors",
    "thinship.features": "thinship.paper.analysis",
    "thinship.files": "thinship.support.files",
    "thinship.hulls.waterplane": "thinship.hulls.particulars",
    "thinship.identification.estimate": "thinship.jobs.identify",
    "thinship.identification.simulated": "thinship.validation.identification",
    "thinship.identification.survey.trials": "thinship.validation.surveys",
    "thinship.identification.trials": "thinship.validation.identification",
    "thinship.paper.features": "thinship.paper.analysis",
    "thinship.pipeline.archive": "thinship.support.archive",
    "thinship.pipeline.claims.evidence": "thinship.pipeline.evidence",
    "thinship.pipeline.claims.evidence.Evidence": "thinship.pipeline.evidence.read_evidence",
    "thinship.pipeline.claims.ledger": "thinship.paper.claims",
    "thinship.pipeline.manifest": "thinship.pipeline.receipts",
    "thinship.pipeline.panels": "thinship.paper.panels",
    "thinship.pipeline.reach": "thinship.pipeline.parameters",
    "thinship.pipeline.table1": "thinship.paper.tables",
    "thinship.pipeline.tables": "thinship.tables.writing",
    "thinship.pipeline.tank": "thinship.paper.signals",
    "thinship.pipeline.verdict": "thinship.paper.tables",
    "thinship.plots.models": "thinship.plots.style",
    "thinship.plots.rays": "thinship.plots.amplitudes",
    "thinship.readers.hull_file": "thinship.hulls.read",
    "thinship.readers.hull_file.read_hull": "thinship.pipeline.specs.read_hull_as_released",
    "thinship.readers.record_file": "thinship.records.read",
    "thinship.record": "thinship.records.record",
    "thinship.spectra": "thinship.records.spectra",
    "thinship.spectra.gauge_axis": "thinship.wake.gauge.gauge_axis",
    "thinship.spectra.spectrogram": "thinship.records.spectra.scaled_power",
    "thinship.surveys.trials": "thinship.validation.surveys",
    "thinship.sweep": "thinship.pipeline.sweeps",
    "thinship.units": "thinship.support.units",
}


def current_name(name: str) -> str:
    """Today's dotted name for a module or for something in it."""
    module, _, member = name.rpartition(".")
    return MOVED.get(name) or (f"{MOVED[module]}.{member}" if module in MOVED else name)


class _Importer:
    """Makes a stand-in for each old module, and for the old folders that held them."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name in MOVED or any(old.startswith(f"{name}.") for old in MOVED):
            return ModuleSpec(name, self, is_package=name not in MOVED)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        def forward(member: str) -> object:
            if member.startswith("__"):
                raise AttributeError(member)
            home, _, name = current_name(f"{module.__name__}.{member}").rpartition(".")
            return getattr(import_module(home), name)

        if module.__name__ in MOVED:
            vars(module)["__getattr__"] = forward


def serve_old_names() -> None:
    """Python asks this importer last, so only for modules that do not exist."""
    sys.meta_path.append(_Importer())
