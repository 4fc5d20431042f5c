# Hull definitions and runs → calibrated parameters → amplitude tables.


rule hull:
    """Build a formula hull, or read one from its file."""
    output:
        "{root}/data/hulls/{hull}.npz",
    log:
        "{root}/logs/hulls/{hull}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(5),
    params:
        definition=lambda w: PLANS[w.root].hulls[w.hull],
        file=lambda w: user_file(PLANS[w.root].hulls[w.hull].get("file")),
        side_file=lambda w: user_file(PLANS[w.root].hulls[w.hull].get("side_hull", {}).get("file")),
        code=code("hull.py"),
    script:
        "../scripts/hull.py"


rule parameters:
    """Calibrate the pressure models of a case."""
    input:
        hull=hull_of_case,
        fitted=lambda w: record_calibration(w.case) if w.root == PAPER else [],
    output:
        "{root}/data/{case}/parameters.json",
    log:
        "{root}/logs/{case}/parameters.log",
    group:
        "case"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(2),
    params:
        conditions=lambda w: case_of(w).conditions,
        code=code("parameters.py"),
    script:
        "../scripts/parameters.py"


rule solve:
    """A costly model at one speed. A study's cases, resistance and wash all start from these."""
    input:
        lambda w: f"{w.root}/data/hulls/{solve_of(w)[0]}.npz",
    output:
        "{root}/data/solutions/{model}/{solve}.npz",
    log:
        "{root}/logs/solutions/{model}/{solve}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(SOLVE_MB),
        runtime=growing(5),
    params:
        spec=lambda w: solve_of(w)[1],
        code=code("solve.py"),
    script:
        "../scripts/solve.py"


rule amplitude_table:
    """Tabulate a model's amplitude as far as the case's gauges and grid need it."""
    input:
        hull=hull_of_case,
        parameters="{root}/data/{case}/parameters.json",
        solution=solution_of_case,
    output:
        "{root}/data/{case}/{model}.amplitude.npz",
    log:
        "{root}/logs/{case}/{model}.amplitude.log",
    group:
        "case"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        tol=SETTINGS.tolerance,
        window=WINDOW,
        grid=lambda w: case_of(w).grid,
        own=lambda w: own_models(w.model),
        code=code("amplitude_table.py"),
    script:
        "../scripts/amplitude_table.py"
