# Gauge records, supplied or simulated → signals.


rule simulate_basin:
    """Simulate a run in the basin, and write it as an ordinary gauge file."""
    input:
        hull=lambda w: hull_path(PAPER, w.run),
    output:
        "results/data/{run}/simulated_gauge.csv",
    log:
        "results/logs/{run}/simulate_basin.log",
    group:
        "case"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(5),
    params:
        setup=lambda w: basin_arguments(w.run),
        window=WINDOW,
        code=code("simulate_basin.py"),
    script:
        "../scripts/simulate_basin.py"


rule scale_record:
    """Read a gauge file, and scale it like the models."""
    input:
        hull=lambda w: hull_path(PAPER, w.run),
        simulated=lambda w: simulated_record(w.run),
    output:
        "results/data/{run}/tank_1.signal.npz",
    log:
        "results/logs/{run}/scale_record.log",
    group:
        "case"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(5),
    params:
        run=lambda w: RUNS[w.run].model_dump(include={"length", "speed", "gauge_offset"}),
        froude=lambda w: PLANS[PAPER].cases[w.run].conditions["froude"],
        passing_time=lambda w: passing_time(w.run),
        file=lambda w: user_record(RUNS[w.run].record),
        options=lambda w: reader_options(RUNS[w.run].record),
        window=WINDOW,
        code=code("scale_record.py"),
    script:
        "../scripts/scale_record.py"


rule calibrate_record:
    """Fit two pressures to a run's own record."""
    output:
        fit="results/calibration/{run}.json",
        figure=figure_files("results/calibration/{run}", "calibration", "Calibration"),
    log:
        "results/logs/{run}/calibrate_record.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(5),
    params:
        known=known_of_run,
        file=lambda w: user_record(RUNS[w.run].record),
        options=lambda w: reader_options(RUNS[w.run].record),
        label=lambda w: RUNS[w.run].label or w.run,
        code=code("calibrate_record.py"),
    script:
        "../scripts/calibrate_record.py"
