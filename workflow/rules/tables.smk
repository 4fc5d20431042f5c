# Table 1, the check against the paper, and the manifest.


rule runtimes:
    """Time each model's surface, from nothing but its parameters."""
    input:
        hull="results/data/hulls/wigley.npz",
        parameters="results/data/low/parameters.json",
    output:
        "results/data/runtimes.json",
    log:
        "results/logs/runtimes.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        models=FOUR_MODELS,
        grid=SETTINGS.surface.model_dump(),
        tol=SETTINGS.tolerance,
        code=code("runtimes.py"),
    script:
        "../scripts/runtimes.py"


rule table1:
    """The paper's table of models, with our runtimes."""
    input:
        "results/data/runtimes.json",
    output:
        table_files("results/tables/table1", "csv", "md", "tex"),
    log:
        "results/logs/table1.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(1),
    params:
        label=hull_label("low"),
        code=code("table1.py"),
    script:
        "../scripts/table1.py"


rule claims:
    """Test each number and statement of the paper."""
    input:
        paper_data(),
    output:
        table_files("results/tables/claims", "csv", "md"),
    log:
        "results/logs/claims.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        runs={name: run.model_dump(include={"length", "speed"}) for name, run in RUNS.items()},
        gravity=SETTINGS.gravity,
        window=WINDOW,
        departures=verbatim(DEPARTURES),
        code=code("claims.py"),
    script:
        "../scripts/claims.py"


rule summary:
    """One page with each figure, what the paper says of it and what we found."""
    input:
        claims="results/tables/claims.csv",
        table1="results/tables/table1.csv",
        pictures=expand("results/figures/{figure}.png", figure=list(FIGURES)),
        cases=expand("results/data/{run}/parameters.json", run=["low", "middle", "high", "transom"]),
    output:
        "results/summary.html",
    log:
        "results/logs/summary.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        captions=verbatim({figure: description_of(figure) for figure in FIGURES}),
        departures=verbatim(DEPARTURES),
        code=code("summary.py"),
    script:
        "../scripts/summary.py"


rule manifest:
    """Record the config, the versions, the commit and the checksums."""
    input:
        outputs_under,
    output:
        "{root}/manifest.json",
    log:
        "{root}/logs/manifest.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(10),
    params:
        config=config_under,
        commit=lambda w: commit(HOME if IS_CHECKOUT else FOLDER),
        owns=lambda w, output: None if w.root == PAPER else Path(output[0]).parent.as_posix(),
        code=code("manifest.py"),
    script:
        "../scripts/manifest.py"


rule verdict:
    """Fail, last of all, if a claim that should hold for the paper's config does not."""
    input:
        claims="results/tables/claims.csv",
        summary="results/summary.html",
        manifest="results/manifest.json",
    output:
        "results/verdict.txt",
    log:
        "results/logs/verdict.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(1),
    params:
        departures=verbatim(DEPARTURES),
        code=code("verdict.py"),
    script:
        "../scripts/verdict.py"
