# The paper's 13 figures, and some more.


rule fig01_schematic:
    output:
        figure_files("results/figures/fig01_schematic"),
    log:
        "results/logs/fig01_schematic.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        caption=caption_of("fig01_schematic"),
        style=STYLE,
        code=code("plot_schematic.py"),
    script:
        "../scripts/plot_schematic.py"


rule fig02_hulls:
    input:
        wigley="results/data/hulls/wigley.npz",
        transom="results/data/hulls/transom.npz",
    output:
        figure_files("results/figures/fig02_hulls"),
    log:
        "results/logs/fig02_hulls.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        labels=LABELS,
        caption=caption_of("fig02_hulls"),
        style=STYLE,
        code=code("plot_hulls.py"),
    script:
        "../scripts/plot_hulls.py"


for figure, (runs, models) in AMPLITUDE_FIGURES.items():

    rule:
        name:
            figure
        input:
            [path for run in runs for path in paper_files(run, models, "amplitude").values()],
        output:
            figure_files(f"results/figures/{figure}"),
        log:
            f"results/logs/{figure}.log",
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=growing(1000),
            runtime=growing(3),
        params:
            label=hull_label(runs[0]),
            caption=caption_of(figure),
            style=STYLE,
            code=code("plot_amplitudes.py"),
        script:
            "../scripts/plot_amplitudes.py"


rule fig04_stationary_phase:
    output:
        figure_files("results/figures/fig04_stationary_phase"),
    log:
        "results/logs/fig04_stationary_phase.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        caption=caption_of("fig04_stationary_phase"),
        style=STYLE,
        code=code("plot_stationary_phase.py"),
    script:
        "../scripts/plot_stationary_phase.py"


rule fig06_sources:
    input:
        wigley="results/data/hulls/wigley.npz",
        transom="results/data/hulls/transom.npz",
        wigley_case="results/data/low/parameters.json",
        transom_case="results/data/transom/parameters.json",
    output:
        figure_files("results/figures/fig06_sources"),
    log:
        "results/logs/fig06_sources.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        labels=LABELS,
        caption=caption_of("fig06_sources"),
        style=STYLE,
        code=code("plot_sources.py"),
    script:
        "../scripts/plot_sources.py"


for figure in SPECTROGRAM_FIGURES:
    runs = shown_runs(figure)

    rule:
        name:
            figure
        input:
            expand("results/data/{run}/spectrograms.npz", run=runs),
        output:
            figure_files(f"results/figures/{figure}"),
        log:
            f"results/logs/{figure}.log",
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=growing(1000),
            runtime=growing(3),
        params:
            label=hull_label(runs[0]),
            run_labels=verbatim([RUNS[run].label for run in runs]),
            decades=SETTINGS.spectrogram.decades,
            caption=caption_of(figure),
            style=STYLE,
            code=code("plot_spectrograms.py"),
        script:
            "../scripts/plot_spectrograms.py"


rule near_field:
    """The four models' whole elevation, around the hull and on the grid of the surfaces."""
    input:
        hull="results/data/hulls/wigley.npz",
        parameters="results/data/low/parameters.json",
    output:
        **near_field_files(),
    log:
        "results/logs/near_field.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        models=FOUR_MODELS,
        grids=bow_and_stern_grids(SETTINGS.surface.spec()),
        tol=max(SETTINGS.tolerance, 1e-4),
        code=code("near_field.py"),
    script:
        "../scripts/near_field.py"


if SETTINGS.figures.near_field:
    FIG08_SCRIPT = "plot_near_field.py"
    FIG08_INPUTS = near_field_files() | {"hull": hull_path(PAPER, "low")}
else:
    FIG08_SCRIPT = "plot_surfaces.py"
    FIG08_INPUTS = {"surfaces": list(paper_files("low", FOUR_MODELS, "surface").values())}


rule fig08_surfaces:
    input:
        **FIG08_INPUTS,
    output:
        figure_files("results/figures/fig08_surfaces"),
    log:
        "results/logs/fig08_surfaces.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        label=hull_label("low"),
        models=FOUR_MODELS,
        caption=caption_of("fig08_surfaces"),
        style=STYLE,
        code=code(FIG08_SCRIPT),
    script:
        f"../scripts/{FIG08_SCRIPT}"


rule fig13_signals:
    input:
        **paper_files("high", ["tank_1", "michell_1", "hogner_1", "two_pressure_1"], "signal"),
    output:
        figure_files("results/figures/fig13_signals"),
    log:
        "results/logs/fig13_signals.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        label=hull_label("high"),
        run_label=verbatim(RUNS["high"].label),
        end=SETTINGS.spectrogram.end,
        caption=caption_of("fig13_signals"),
        style=STYLE,
        code=code("plot_signals.py"),
    script:
        "../scripts/plot_signals.py"


rule transom_variants:
    """A symmetric control, and the changes to Michell's transom that move its dark spots."""
    input:
        hull="results/data/hulls/transom.npz",
        parameters="results/data/transom/parameters.json",
        like="results/data/transom/michell_1.signal.npz",
    output:
        "results/data/transom/variants.npz",
    log:
        "results/logs/transom/variants.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        window=WINDOW,
        code=code("transom_variants.py"),
    script:
        "../scripts/transom_variants.py"


rule extra_transom_sides:
    """On which side of the divergent branch the dark spots lie."""
    input:
        models="results/data/transom/spectrograms.npz",
        variants="results/data/transom/variants.npz",
    output:
        figure_files("results/figures/extra_transom_sides"),
    log:
        "results/logs/extra_transom_sides.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        window=SETTINGS.spectrogram.window,
        caption=caption_of("extra_transom_sides"),
        style=STYLE,
        code=code("plot_transom_sides.py"),
    script:
        "../scripts/plot_transom_sides.py"


rule extra_transom_fit:
    """The pressures set by hand for the transom beside the least-squares fit."""
    input:
        hull="results/data/hulls/transom.npz",
        parameters="results/data/transom/parameters.json",
    output:
        figure_files("results/figures/extra_transom_fit"),
    log:
        "results/logs/extra_transom_fit.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        caption=caption_of("extra_transom_fit"),
        style=STYLE,
        code=code("plot_transom_fit.py"),
    script:
        "../scripts/plot_transom_fit.py"


rule short_waves:
    """Michell's signal under each way of losing the short waves."""
    input:
        hull="results/data/hulls/wigley.npz",
        parameters="results/data/low/parameters.json",
    output:
        "results/data/low/short_waves.npz",
    log:
        "results/logs/low/short_waves.log",
    group:
        "case"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        run=RUNS["low"].model_dump(include={"length", "speed", "gauge_offset"}),
        window=WINDOW,
        code=code("short_waves.py"),
    script:
        "../scripts/short_waves.py"


rule extra_damping:
    """What each way of losing the short waves does to the spectrogram."""
    input:
        "results/data/low/short_waves.npz",
    output:
        figure_files("results/figures/extra_damping"),
    log:
        "results/logs/extra_damping.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        label=hull_label("low"),
        decades=SETTINGS.spectrogram.decades,
        caption=caption_of("extra_damping"),
        style=STYLE,
        code=code("plot_damping.py"),
    script:
        "../scripts/plot_damping.py"


rule convergence:
    """Compare signals at each tolerance with brute-force quadrature."""
    input:
        hull="results/data/hulls/wigley.npz",
        parameters="results/data/low/parameters.json",
    output:
        "results/data/convergence.json",
    log:
        "results/logs/convergence.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        models=FOUR_MODELS,
        code=code("convergence.py"),
    script:
        "../scripts/convergence.py"


rule extra_convergence:
    """The error against the tolerance."""
    input:
        "results/data/convergence.json",
    output:
        figure_files("results/figures/extra_convergence"),
    log:
        "results/logs/extra_convergence.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        caption=caption_of("extra_convergence"),
        style=STYLE,
        code=code("plot_convergence.py"),
    script:
        "../scripts/plot_convergence.py"


rule manoeuvres:
    """The patterns and the spectrograms of the Wigley hull as it turns, and as it speeds up."""
    input:
        hull="results/data/hulls/wigley.npz",
    output:
        **manoeuvre_files(),
    log:
        "results/logs/manoeuvres.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        code=code("manoeuvres.py"),
    script:
        "../scripts/manoeuvres.py"


rule extra_track:
    """What a turn and an acceleration do to the pattern and to the spectrogram."""
    input:
        **manoeuvre_files(),
    output:
        figure_files("results/figures/extra_track"),
    log:
        "results/logs/extra_track.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        label=hull_label("low"),
        caption=caption_of("extra_track"),
        style=STYLE,
        code=code("plot_tracks.py"),
    script:
        "../scripts/plot_tracks.py"
