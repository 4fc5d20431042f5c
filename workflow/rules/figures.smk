"""The paper's 13 figures, and two more."""


rule schematic_figure:
    """Figure 1."""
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
        code=code("plot_schematic.py"),
    script:
        "../scripts/plot_schematic.py"


rule hulls_figure:
    """Figure 2."""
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
        code=code("plot_hulls.py"),
    script:
        "../scripts/plot_hulls.py"


rule amplitudes_figure:
    """Figures 3, 5 and 11."""
    input:
        lambda w: amplitude_tables(w.figure),
    output:
        figure_files("results/figures/{figure}"),
    log:
        "results/logs/{figure}.log",
    wildcard_constraints:
        figure="|".join(AMPLITUDE_FIGURES),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        label=lambda w: LABELS[PLANS[PAPER].cases[AMPLITUDE_FIGURES[w.figure][0][0]].hull],
        code=code("plot_amplitudes.py"),
    script:
        "../scripts/plot_amplitudes.py"


rule stationary_phase_figure:
    """Figure 4."""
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
        code=code("plot_stationary_phase.py"),
    script:
        "../scripts/plot_stationary_phase.py"


rule sources_figure:
    """Figure 6."""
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
        code=code("plot_sources.py"),
    script:
        "../scripts/plot_sources.py"


rule spectrograms_figure:
    """Figures 7, 9, 10 and 12."""
    input:
        lambda w: [f"results/data/{run}/spectrograms.npz" for run in SPECTROGRAM_FIGURES[w.figure]],
    output:
        figure_files("results/figures/{figure}"),
    log:
        "results/logs/{figure}.log",
    wildcard_constraints:
        figure="|".join(SPECTROGRAM_FIGURES),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        label=lambda w: LABELS[PLANS[PAPER].cases[SPECTROGRAM_FIGURES[w.figure][0]].hull],
        run_labels=lambda w: [RUNS[run].label for run in SPECTROGRAM_FIGURES[w.figure]],
        arrows=lambda w: w.figure.startswith(("fig07", "fig12")),
        decades=SETTINGS.spectrogram.decades,
        code=code("plot_spectrograms.py"),
    script:
        "../scripts/plot_spectrograms.py"


rule surfaces_figure:
    """Figure 8."""
    input:
        paper_files("low", FOUR_MODELS, "surface").values(),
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
        label=LABELS["wigley"],
        code=code("plot_surfaces.py"),
    script:
        "../scripts/plot_surfaces.py"


rule signals_figure:
    """Figure 13."""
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
        label=LABELS["wigley"],
        end=SETTINGS.spectrogram.end,
        code=code("plot_signals.py"),
    script:
        "../scripts/plot_signals.py"


rule transom_fit_figure:
    """The paper's pressures for the transom beside the least-squares fit."""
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
        code=code("plot_transom_fit.py"),
    script:
        "../scripts/plot_transom_fit.py"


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


rule convergence_figure:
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
        code=code("plot_convergence.py"),
    script:
        "../scripts/plot_convergence.py"
