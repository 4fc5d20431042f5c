# A study's figures and tables. Its data come from the same rules as the paper's.


rule study_amplitude_figure:
    """The amplitudes of one case."""
    input:
        lambda w: list(case_files(w.root, w.case, case_of(w).models, "amplitude").values()),
    output:
        figure_files("{root}/figures/{case}_amplitude", "study_amplitude", "Study"),
    log:
        "{root}/logs/{case}/amplitude_figure.log",
    group:
        "case"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(2),
    params:
        label=lambda w: PLANS[w.root].labels[case_of(w).hull],
        style=STYLE,
        code=code("plot_amplitudes.py"),
    script:
        "../scripts/plot_amplitudes.py"


rule study_surface_figure:
    """The surfaces of one case."""
    input:
        surfaces=lambda w: list(case_files(w.root, w.case, case_of(w).models, "surface").values()),
        hull=hull_of_case,
    output:
        figure_files("{root}/figures/{case}_surface", "study_surface", "Study"),
    log:
        "{root}/logs/{case}/surface_figure.log",
    group:
        "case"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(2),
    params:
        label=lambda w: PLANS[w.root].labels[case_of(w).hull],
        style=STYLE,
        code=code("plot_surfaces.py"),
    script:
        "../scripts/plot_surfaces.py"


rule study_pressure_figure:
    """The pressure on the hull among its waves, by a model that has it."""
    input:
        surface="{root}/data/{case}/{model}.surface.npz",
        hull=hull_of_case,
    output:
        figure_files("{root}/figures/{case}_pressure_by_{model}", "study_pressure", "Study"),
    log:
        "{root}/logs/{case}/{model}.pressure_figure.log",
    group:
        "case"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(2),
    params:
        label=lambda w: PLANS[w.root].labels[case_of(w).hull],
        style=STYLE,
        code=code("plot_pressure.py"),
    script:
        "../scripts/plot_pressure.py"


rule study_spectrogram_figure:
    """The spectrograms of one case."""
    input:
        "{root}/data/{case}/spectrograms.npz",
    output:
        figure_files("{root}/figures/{case}_spectrogram", "study_spectrogram", "Study"),
    log:
        "{root}/logs/{case}/spectrogram_figure.log",
    group:
        "case"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(2),
    params:
        label=lambda w: PLANS[w.root].labels[case_of(w).hull],
        run_labels=[None],
        decades=SETTINGS.spectrogram.decades,
        style=STYLE,
        code=code("plot_spectrograms.py"),
    script:
        "../scripts/plot_spectrograms.py"


rule lines_figure:
    """A hull's lines, to check by eye."""
    input:
        "{root}/data/hulls/{hull}.npz",
    output:
        figure_files("{root}/figures/{hull}_lines", "study_lines", "Study"),
    log:
        "{root}/logs/hulls/{hull}.lines.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        label=lambda w: PLANS[w.root].labels[w.hull],
        style=STYLE,
        code=code("plot_lines.py"),
    script:
        "../scripts/plot_lines.py"


rule resistance:
    """A hull's resistance curve, and the speeds at which its waves cancel."""
    input:
        "{root}/data/hulls/{hull}.npz",
        solutions=lambda w: SOLVES.of_resistance(w.hull),
    output:
        "{root}/data/hulls/{hull}.resistance.json",
    log:
        "{root}/logs/hulls/{hull}.resistance.log",
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        mem_mb=growing(1000),
        runtime=growing(15),
    params:
        spec=lambda w: resistance_spec(STUDY),
        own=lambda w: own_models(*resistance_spec(STUDY)["models"]),
        code=code("resistance.py", STUDY_MODELS),
    script:
        "../scripts/resistance.py"


rule resistance_figure:
    """A hull's resistance curve."""
    input:
        "{root}/data/hulls/{hull}.resistance.json",
    output:
        figure_files("{root}/figures/{hull}_resistance", "study_resistance", "Study"),
    log:
        "{root}/logs/hulls/{hull}.resistance_figure.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        label=lambda w: PLANS[w.root].labels[w.hull],
        style=STYLE,
        code=code("plot_resistance.py"),
    script:
        "../scripts/plot_resistance.py"


rule study_tables:
    """The hulls' particulars, the parameters, the resistance and the cancellations."""
    input:
        hulls=lambda w: [f"{w.root}/data/hulls/{hull}.npz" for hull in STUDY.hulls],
        curves=lambda w: [f"{w.root}/data/hulls/{hull}.resistance.json" for hull in STUDY.hulls],
        cases=lambda w: [f"{w.root}/data/{case}/parameters.json" for case in PLANS[w.root].cases],
    output:
        **{
            table: table_files(
                f"{{root}}/tables/{table}", "csv", "md", caption="study_tables", category="Study"
            )
            for table in STUDY_TABLES
        },
    log:
        "{root}/logs/tables.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        labels=lambda w: list(PLANS[w.root].labels.values()),
        case_labels=lambda w: [
            PLANS[w.root].labels[case.hull] for case in PLANS[w.root].cases.values()
        ],
        code=code("study_tables.py"),
    script:
        "../scripts/study_tables.py"


rule study_warnings:
    """How far to trust the wakes, the resistance and the wash of each hull."""
    input:
        unpack(compared_files),
        wakes=lambda w: [
            path for each in wakes_by_hull(w) for path in (*each["cases"], *each["waves"])
        ],
    output:
        table_files("{root}/tables/warnings", "csv", "md", caption="study_tables", category="Study"),
    log:
        "{root}/logs/warnings.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        hulls=wakes_by_hull,
        study=lambda w: dict(
            models=STUDY.models, options=STUDY.model_options(), gravity=STUDY.gravity
        ),
        code=code("study_warnings.py"),
    script:
        "../scripts/study_warnings.py"
