# The files that each target stands for.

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
STUDY_TABLES = ["hulls", "parameters", "resistance", "cancellations"]
WASH_TABLES = STUDY.wash.tables() if STUDY and STUDY.wash else ["wash"]
HAS_WASH = bool(STUDY and STUDY.wash)
RANKINGS = ["ranking", "wash_ranking"] if HAS_WASH else ["ranking"]
OVERLAYS = ["power_overlay", "wash_overlay"] if HAS_WASH else ["power_overlay"]


def figure_files(stem, caption=None, category="Figures"):
    """A figure's outputs. The PNG goes into the report, with a caption named like the figure.

    Only the paper's and a study's follow the config's `figures`, since other jobs also compute.
    """
    name = Path(stem).name
    png = report(
        f"{stem}.png",
        caption=f"../report/{caption or ('figure' if name in FIGURES else name)}.rst",
        category=category,
        labels={"figure": name},
    )
    others = SUFFIXES[:-1] if category in ("Figures", "Study") else ["pdf"]
    return [*(f"{stem}.{suffix}" for suffix in others), png]


def other_speed(figure):
    """The small hull's run, if it is only simulated and no longer at the speed of its figure."""
    first, *others = SPECTROGRAM_FIGURES.get(figure, [None])
    apart = (run for run in others if not are_alike(FROUDES[run], FROUDES[first]))
    return next((run for run in apart if not RUNS[run].record), "")


def shown_runs(figure):
    return [run for run in SPECTROGRAM_FIGURES[figure] if run != other_speed(figure)]


def description_of(figure):
    settings = SETTINGS.model_dump(include={"spectrogram", "figures"})
    return caption(figure, FROUDES, settings, other_speed(figure))


def caption_of(figure):
    """The report's caption. It is fixed before any job runs, so it has no calibrated values."""
    return f"{description_of(figure)} {finding(figure, DEPARTURES)}".strip()


def near_field_files():
    return {
        f"{model}_{view}": f"results/data/near_field/{model}.{view}.npz"
        for model in FOUR_MODELS
        for view in ("close_up", "whole")
    }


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


def ranking_files(stem):
    return table_files(stem, "csv", "md", caption="traffic_ranking", category="Surveys")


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


def manoeuvre_files():
    """The pattern and the two spectrograms of each manoeuvre in `extra_track`."""
    names, kinds = ("turning", "accelerating"), {
        "": "surface",
        "_1": "spectrogram",
        "_2": "spectrogram",
    }
    return {
        name + end: f"results/data/tracks/{name}{end}.{kind}.npz"
        for name in names
        for end, kind in kinds.items()
    }


def paper_outputs():
    files = expand("results/figures/{figure}.{kind}", figure=list(FIGURES), kind=SUFFIXES)
    files += expand("results/tables/table1.{kind}", kind=["csv", "md", "tex", "html"])
    files += expand("results/tables/claims.{kind}", kind=["csv", "md", "html"])
    files += [path for run in RUNS for path in simulated_record(run)]
    files += [path for run in RUNS for path in record_calibration(run, ("json", "pdf", "png"))]
    files.append("results/data/low/short_waves.npz")
    files += manoeuvre_files().values()
    files += [*near_field_files().values(), "results/data/transom/variants.npz"]
    return [*files, *paper_data(), "results/data/convergence.json", "results/summary.html"]


def study_outputs(root):
    plan = PLANS[root]
    stems = [f"{case}_{kind}" for case in plan.cases for kind in STUDY.figures]
    if "surface" in STUDY.figures:
        shown = list(filter(has_pressure, STUDY.models))
        stems += [f"{case}_pressure_by_{model}" for case in plan.cases for model in shown]
    sweeps = ["resistance", "wash"] if STUDY.wash else ["resistance"]
    tables = [*STUDY_TABLES, "warnings", *RANKINGS, *(WASH_TABLES if STUDY.wash else ())]
    stems += [f"{hull}_{kind}" for hull in plan.hulls for kind in ("lines", *sweeps)] + OVERLAYS
    files = [f"{root}/figures/{stem}.{kind}" for stem in stems for kind in SUFFIXES]
    files += [f"{root}/tables/{table}.{kind}" for table in tables for kind in ("csv", "md", "html")]
    files += [f"{root}/data/hulls/{hull}.{kind}.json" for hull in plan.hulls for kind in sweeps]
    files += [*SOLVES.jobs, f"{root}/summary.html"]
    wanted = "surface" in STUDY.figures, "spectrogram" in STUDY.figures
    for name, case in plan.cases.items():
        files += data_files(root, name, case.models if STUDY.figures else (), *wanted)
    return files


def outputs_under(wildcards):
    return paper_outputs() if wildcards.root == PAPER else study_outputs(wildcards.root)


def study_manifest(wildcards):
    if not STUDY:
        refuse("study: is missing; try `snakemake study --configfile examples/study.yaml`")
    return f"{study_root(STUDY)}/manifest.json"


def identifications(wildcards):
    if not SETTINGS.identify:
        refuse("identify: is missing; add one such as `identify: {monday: {record: buoy.csv}}`")
    return [f"results/identification/{name}.json" for name in SETTINGS.identify]


def wake_lists(wildcards):
    if not SURVEYS:
        refuse("survey: is missing; add one such as `survey: {pier: {records: logs/*.csv}}`")
    return [f"results/surveys/{name}/wakes.csv" for name in SURVEYS]


def shore_maps(wildcards):
    if not SHORES:
        refuse("shore: is missing; try `snakemake shore --configfile examples/shore.yaml`")
    return [f"results/shores/{name}/shore.json" for name in SHORES]


def validation_files(wildcards):
    """The hull's and the measurements' files, with their checksums."""
    case = VALIDATION.cases[wildcards.case]
    sections = [case.hull, case.hull.side_hull, *case.measured]
    return [user_file(each.file) for each in sections if each and each.file]


def validation_pools(wildcards):
    return {
        title: pool.model_dump(mode="json") | {"cases": matching(VALIDATION.cases, pool.cases)}
        for title, pool in VALIDATION.summary.items()
    }


def each_validated(pattern):
    return lambda w: expand(pattern, name=w.name, case=VALIDATION.cases, kind=["pdf", "png"])


def validation_errors(wildcards):
    if not VALIDATION:
        refuse("validation: is missing; list your tank's cases under it (docs/validation.md)")
    return f"results/validation/{VALIDATION.name}/errors.csv"


def wakes_by_hull(wildcards):
    """Each hull's label, and the files that the warnings on its wakes come from."""
    root, found = wildcards.root, []
    for hull, label in PLANS[root].labels.items():
        cases = {name: case for name, case in PLANS[root].cases.items() if case.hull == hull}
        stem, waves = f"{root}/data/hulls/{hull}", []
        for name, case in cases.items():
            if "surface" in STUDY.figures:
                waves += case_files(root, name, case.models, "surface").values()
            if "spectrogram" in STUDY.figures:
                waves += case_files(root, name, case.signals(), "signal").values()
        settled = [f"{root}/data/{name}/parameters.json" for name in cases]
        found.append(dict(label=label, hull=f"{stem}.npz", cases=settled, waves=waves))
    return found


def compared_files(wildcards):
    """The inputs of every rule that compares a study's hulls."""
    stems = [f"{wildcards.root}/data/hulls/{hull}" for hull in STUDY.hulls]
    return {
        "hulls": [f"{stem}.npz" for stem in stems],
        "curves": [f"{stem}.resistance.json" for stem in stems],
        "washes": [f"{stem}.wash.json" for stem in stems if STUDY.wash],
    }


def comparison(wildcards):
    labels = list(PLANS[wildcards.root].labels.values())
    wash = ranked_wash_spec(STUDY) if STUDY.wash else None
    return dict(labels=labels, depths=STUDY.depths, options=STUDY.model_options(), wash=wash)


def hull_sources():
    """What each hull came from, without the folders of the user's machine."""
    return [hull.shape or Path(hull.file).name for hull in STUDY.hulls.values()]
