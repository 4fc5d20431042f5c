# Looking up each job's inputs and parameters in the checked config.

from thinship.jobs.gauge_options import AisOptions
from thinship.models.registry import MODELS
from thinship.paper.captions import FIGURES, caption, finding
from thinship.paper.departures import are_alike, departures
from thinship.pipeline.cases import FOUR_MODELS, PAPER, TRANSOM_MODELS, basin_setup, study_root
from thinship.pipeline.cases import (
    bow_and_stern_grids,
    ranked_wash_spec,
    resistance_spec,
    wash_spec,
)
from thinship.pipeline.fingerprint import fingerprint
from thinship.pipeline.receipts import commit
from thinship.support.files import checksum
from thinship.pipeline.cases import Solves
from thinship.pipeline.survey_files import named_files, named_records
from thinship.pipeline.schema import matching
from thinship.records.formats.companions import companions
from thinship.support import own_code
from thinship.support.options import options_of

ENVIRONMENT = str(HOME / "environment.yml")
RUNS = dict(SETTINGS.runs)
LABELS = PLANS[PAPER].labels
WINDOW = SETTINGS.spectrogram.model_dump(exclude={"decades"})
FROUDES = {run: case.conditions["froude"] for run, case in PLANS[PAPER].cases.items()}
DEPARTURES = departures(SETTINGS.model_dump())
STYLE = SETTINGS.figures.model_dump(exclude={"formats", "near_field"})
SUFFIXES = SETTINGS.figures.suffixes()
VALIDATION = SETTINGS.validation
STUDY = SETTINGS.study
SOLVES = Solves(STUDY) if STUDY else None
SURVEYS = {name: named_records(each) for name, each in SETTINGS.survey.items()}
SHORES = {name: named_files(each.ais) for name, each in SETTINGS.shore.items()}

AIS_KEYS = set(options_of(AisOptions)) - {"ais"}
TRIALS_PER_JOB = 20
#: The largest solve that is allowed takes 2 GB.
SOLVE_MB = 2500
STUDY_MODELS = STUDY.solved_models() if STUDY else ()


wildcard_constraints:
    root=r"results(/studies/[^/]+)?",
    case=r"[^/]+",
    hull=r"[^/]+",
    name=r"[^/]+",
    solve=r"[^/]+",
    record=r"[^/]+",
    model=r"(?!tank)[a-z_]+|own_\w+",
    gauge=r"\d+",
    batch=r"\d+",
    run="|".join(RUNS),


def code(script, models=()):
    """A parameter that changes whenever the code behind the script does.

    Of the models beyond the paper's, that is those named here or by the wildcard `model`.
    """
    path = HOME / "workflow" / "scripts" / script
    return lambda w: fingerprint(path, (*models, w.model) if "model" in w.keys() else tuple(models))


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


def solution_of_case(wildcards):
    return [] if wildcards.root == PAPER else SOLVES.of_case(case_of(wildcards), wildcards.model)


def solve_of(w):
    """The name of the hull, and what to solve."""
    return SOLVES.jobs[f"{w.root}/data/solutions/{w.model}/{w.solve}.npz"]


def has_pressure(model):
    return model in MODELS and hasattr(MODELS[model].load(), "hull_pressure")


def model_sources(wildcards):
    """The near field and a hull's pressure need the model itself, and not only its table."""
    parameters = f"{wildcards.root}/data/{wildcards.case}/parameters.json"
    is_needed = case_of(wildcards).near_field or solution_of_case(wildcards)
    return [parameters, hull_of_case(wildcards)] if is_needed else []


def case_files(root, case, names, kind):
    """The files of one kind in a case's folder, by the name of the model or signal."""
    return {name: f"{root}/data/{case}/{name}.{kind}.npz" for name in names}


def paper_files(run, names, kind):
    return case_files(PAPER, run, names, kind)


def user_file(path):
    """A user's file as a parameter, with its checksum.

    As an input, a brace in its name would be a wildcard, and an older copy would go unnoticed.
    """
    if not path:
        return None
    imported = own_code.sources(path)[1:] if path.endswith(".py") else []
    return {"path": path, "sha256": checksum(path)} | {each: checksum(each) for each in imported}


def own_models(*names):
    """Those of these models that are the user's own, with the checksums of their files."""
    own = STUDY.own_models() if STUDY else {}
    return {name: own[name] | user_file(own[name]["file"]) for name in names if name in own}


def user_record(record):
    """A gauge file as a parameter, with the checksum of any header that says how to read it."""
    if record is None:
        return None
    headers = " ".join(map(checksum, companions(Path(record.file))))
    return user_file(record.file) | ({"header": headers} if headers else {})


def simulated_record(run):
    """The run's simulated gauge file, unless it has a record of its own."""
    return [] if RUNS[run].record else [f"results/data/{run}/simulated_gauge.csv"]


def record_calibration(run, kinds=("json",)):
    """The files of the run's calibration to its own record, if the config asks for one."""
    stems = [f"results/calibration/{run}"] * (RUNS[run].calibration == "record")
    return [f"{stem}.{kind}" for stem in stems for kind in kinds]


def known_of_run(wildcards):
    """The keywords of `calibrate` for a run's record."""
    run = RUNS[wildcards.run]
    known = run.model_dump(include={"speed", "length", "passing_time"})
    water = SETTINGS.model_dump(include={"gravity", "damping", "surface_film"})
    return {**known, **water, "distance": run.gauge_offset}


def reader_options(record):
    """The options of `read_record`. A simulated record has no drift and no glitches."""
    return record.model_dump(exclude={"file"}) if record else {"detrend": False, "despike": False}


def surveyed(wildcards):
    return SURVEYS[wildcards.name][wildcards.record]


def survey_findings(w):
    return [f"results/surveys/{w.name}/records/{each}.json" for each in SURVEYS[w.name]]


def fleet_of(section):
    """The fleet file and its hulls' files, so that an edit to any of them reruns the job."""
    if not (path := section.fleet):
        return []
    from thinship.wash.fleet import fleet_files

    return list(map(user_file, fleet_files(path)))


def survey_options(wildcards):
    """The arguments of `survey`. A record's own depth goes before the survey's."""
    shared = SETTINGS.survey[wildcards.name].model_dump(exclude={"records", "ais", *AIS_KEYS})
    own = reader_options(surveyed(wildcards))
    return shared | own | {"depth": own["depth"] or shared["depth"]}


def shore_options(wildcards):
    return SETTINGS.shore[wildcards.name].model_dump(exclude={"ais"})


def shore_files(wildcards):
    """The fleet and the maps, with any files beside a map that hold a part of it."""
    section = SETTINGS.shore[wildcards.name]
    maps = [Path(each) for each in (section.land, section.bathymetry, section.zone) if each]
    parts = [each.with_suffix(suffix) for each in maps for suffix in (".prj", ".shx", ".tfw")]
    return [user_file(str(each)) for each in maps + parts if each.is_file()] + fleet_of(section)


def passing_time(run):
    """On the record's clock, or None if it must be estimated."""
    if RUNS[run].record:
        return RUNS[run].passing_time
    return basin_setup(SETTINGS, RUNS[run])[1].passing_time


def basin_arguments(run):
    basin, tow = basin_setup(SETTINGS, RUNS[run])
    return {"basin": vars(basin), "tow": vars(tow)}


def config_under(wildcards):
    """The sections of the config that the results under a root depend on."""
    shared = {"format_version", "tolerance", "submergence", "surface", "spectrogram", "figures"}
    if wildcards.root == PAPER:
        others = {"study", "identify", "survey", "shore", "trials", "validation"}
        return SETTINGS.model_dump(mode="json", exclude=others)
    return SETTINGS.model_dump(mode="json", include={*shared, "study"})


def trial_seeds(batch):
    first = int(batch) * TRIALS_PER_JOB
    return list(range(first, min(first + TRIALS_PER_JOB, SETTINGS.trials)))
