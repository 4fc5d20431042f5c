"""The checked config, and the functions that look things up in it."""

import os
import shlex
import sys
from pathlib import Path

HOME = Path(workflow.basedir)

def put_first(variable, folder):
    """Put a folder at the front of a search path, for the jobs."""
    folders = filter(None, [str(folder), os.getenv(variable)])
    os.environ.update({variable: os.pathsep.join(folders)})


# In a checkout, the jobs run the source beside this workflow and not some installed copy.
if (HOME / "src" / "thinship").is_dir():
    sys.path.insert(0, str(HOME / "src"))
    put_first("PYTHONPATH", HOME / "src")

# Snakemake hands the interpreter's path to the shell unquoted, so one with spaces goes via PATH.
if shlex.quote(sys.executable) != sys.executable:
    put_first("PATH", Path(sys.executable).parent)
    sys.executable = Path(sys.executable).name

from thinship.errors import ThinshipError
from thinship.pipeline.cases import FOUR_MODELS, PAPER, TRANSOM_MODELS, basin_setup, plans, study_root
from thinship.pipeline.config import check_config, is_papers
from thinship.pipeline.fingerprint import fingerprint
from thinship.pipeline.manifest import checksum, commit


def refuse(message):
    print(f"config error: {message}", file=sys.stderr)
    sys.exit(1)


try:
    SETTINGS = check_config(config, workflow.configfiles)
    PLANS = plans(SETTINGS)
except ThinshipError as error:
    refuse(error)

ENVIRONMENT = str(HOME / "environment.yml")
RUNS = dict(SETTINGS.runs)
LABELS = PLANS[PAPER].labels
WINDOW = SETTINGS.spectrogram.model_dump(exclude={"decades"})
STUDY = SETTINGS.study

#: The runs and the models that each figure of amplitudes shows.
AMPLITUDE_FIGURES = {
    "fig03_amplitudes_uncalibrated": (
        ["high"],
        ["uncalibrated_single", "uncalibrated_two", "michell", "hogner"],
    ),
    "fig05_amplitudes_calibrated": (["low", "middle", "high"], FOUR_MODELS),
    "fig11_amplitudes_transom": (["transom"], TRANSOM_MODELS),
}
#: The runs that each figure of spectrograms shows.
SPECTROGRAM_FIGURES = {
    "fig07_spectrograms_low": ["low", "low_small"],
    "fig09_spectrograms_middle": ["middle", "middle_small"],
    "fig10_spectrograms_high": ["high", "high_small"],
    "fig12_spectrograms_transom": ["transom"],
}
FIGURES = [
    "fig01_schematic",
    "fig02_hulls",
    "fig04_stationary_phase",
    "fig06_sources",
    "fig08_surfaces",
    "fig13_signals",
    *AMPLITUDE_FIGURES,
    *SPECTROGRAM_FIGURES,
    "extra_convergence",
    "extra_transom_fit",
]
STUDY_TABLES = ["hulls", "parameters", "resistance", "cancellations"]
TRIALS_PER_JOB = 20


wildcard_constraints:
    root=r"results(/studies/[^/]+)?",
    case=r"[^/]+",
    hull=r"[^/]+",
    name=r"[^/]+",
    model=r"(?!tank)[a-z_]+",
    gauge=r"\d+",
    batch=r"\d+",
    run="|".join(RUNS),


def code(script):
    """A parameter that changes whenever the code behind the script does."""
    return lambda wildcards: fingerprint(HOME / "workflow" / "scripts" / script)


def verbatim(text):
    """A parameter in which Snakemake does not take braces for wildcards."""
    return lambda wildcards: text


def hull_label(run):
    return verbatim(LABELS[PLANS[PAPER].cases[run].hull])


def growing(amount):
    """A resource that grows with each retry."""
    return lambda wildcards, attempt: amount * attempt


def case_of(wildcards):
    return PLANS[wildcards.root].cases[wildcards.case]


def hull_path(root, case):
    return f"{root}/data/hulls/{PLANS[root].cases[case].hull}.npz"


def hull_of_case(wildcards):
    return hull_path(wildcards.root, wildcards.case)


def case_files(root, case, names, kind):
    """The files of one kind in a case's folder, by the name of the model or signal."""
    return {name: f"{root}/data/{case}/{name}.{kind}.npz" for name in names}


def paper_files(run, names, kind):
    return case_files(PAPER, run, names, kind)


def user_file(path):
    """A user's file as a parameter, with its checksum.

    As an input, a brace in its name would be a wildcard, and an older copy would go unnoticed.
    """
    return {"path": path, "sha256": checksum(path)} if path else None


def simulated_record(run):
    """The run's simulated gauge file, unless it has a record of its own."""
    return [] if RUNS[run].record else [f"results/data/{run}/simulated_gauge.csv"]


def reader_options(record):
    return record.model_dump(exclude={"file"}) if record else {"detrend": False}


def passing_time(run):
    """On the record's clock, or None if it must be estimated."""
    if RUNS[run].record:
        return RUNS[run].passing_time
    return basin_setup(SETTINGS, RUNS[run])[1].passing_time


def basin_arguments(run):
    basin, tow = basin_setup(SETTINGS, RUNS[run])
    return {"basin": vars(basin), "tow": vars(tow)}


def figure_files(stem, caption=None, category="Figures"):
    """A figure's outputs. The PNG goes into the report, with a caption named like the figure."""
    name = Path(stem).name
    png = report(
        f"{stem}.png",
        caption=f"../report/{caption or name}.rst",
        category=category,
        labels={"figure": name},
    )
    return [f"{stem}.pdf", png]


def table_files(stem, *suffixes, caption=None, category="Tables"):
    """A table's outputs. The HTML goes into the report."""
    name = Path(stem).name
    page = report(
        f"{stem}.html",
        caption=f"../report/{caption or name}.rst",
        category=category,
        labels={"table": name},
    )
    return [*(f"{stem}.{suffix}" for suffix in suffixes), page]


def data_files(root, case, tables=(), surfaces=False, spectrograms=False):
    """A case's parameters, and everything on the way to the results asked for."""
    plan, folder = PLANS[root].cases[case], f"{root}/data/{case}"
    files = [hull_path(root, case), f"{folder}/parameters.json"] if plan.models else []
    files += case_files(root, case, tables, "amplitude").values()
    if surfaces:
        files += case_files(root, case, plan.models, "surface").values()
    if spectrograms:
        files += case_files(root, case, plan.signals(), "signal").values()
        files.append(f"{folder}/spectrograms.npz")
    return files


def paper_data():
    files = ["results/data/runtimes.json"]
    for run, case in PLANS[PAPER].cases.items():
        tables = {*case.models, *case.conditions.get("given", ())}
        files += data_files(PAPER, run, sorted(tables), bool(case.grid), spectrograms=True)
    return files


def paper_outputs():
    files = expand("results/figures/{figure}.{kind}", figure=FIGURES, kind=["pdf", "png"])
    files += expand("results/tables/table1.{kind}", kind=["csv", "md", "tex", "html"])
    files += expand("results/tables/claims.{kind}", kind=["csv", "md", "html"])
    files += [path for run in RUNS for path in simulated_record(run)]
    return [*files, *paper_data(), "results/data/convergence.json"]


def study_outputs(root):
    plan = PLANS[root]
    stems = [f"{case}_{kind}" for case in plan.cases for kind in STUDY.figures]
    stems += [f"{hull}_{kind}" for hull in plan.hulls for kind in ("lines", "resistance")]
    files = [f"{root}/figures/{stem}.{kind}" for stem in stems for kind in ("pdf", "png")]
    files += [
        f"{root}/tables/{table}.{kind}"
        for table in STUDY_TABLES
        for kind in ("csv", "md", "html")
    ]
    files += [f"{root}/data/hulls/{hull}.resistance.json" for hull in plan.hulls]
    wanted = "surface" in STUDY.figures, "spectrogram" in STUDY.figures
    for case in plan.cases:
        files += data_files(root, case, STUDY.models if STUDY.figures else (), *wanted)
    return files


def outputs_under(wildcards):
    return paper_outputs() if wildcards.root == PAPER else study_outputs(wildcards.root)


def config_under(wildcards):
    """The sections of the config that the results under a root depend on."""
    shared = {"format_version", "tolerance", "submergence", "surface", "spectrogram"}
    if wildcards.root == PAPER:
        return SETTINGS.model_dump(mode="json", exclude={"study", "identify", "trials"})
    return SETTINGS.model_dump(mode="json", include={*shared, "study"})


def study_manifest(wildcards):
    if not STUDY:
        refuse("study: is missing; try `snakemake study --configfile examples/study.yaml`")
    return f"{study_root(STUDY)}/manifest.json"


def identifications(wildcards):
    if not SETTINGS.identify:
        refuse("identify: is missing; list your records under it (docs/configuration.md)")
    return [f"results/identification/{name}.json" for name in SETTINGS.identify]


def trial_seeds(batch):
    first = int(batch) * TRIALS_PER_JOB
    return list(range(first, min(first + TRIALS_PER_JOB, SETTINGS.trials)))
