# Listing the wakes in many long records, and measuring how well that works.


rule survey_record:
    """Find, measure and identify the wakes in one record."""
    output:
        findings="results/surveys/{name}/records/{record}.json",
        figure=figure_files("results/surveys/{name}/records/{record}", "survey", "Surveys"),
    log:
        "results/logs/surveys/{name}/records/{record}.log",
    conda:
        ENVIRONMENT
    threads: lambda w: 2 if SETTINGS.survey[w.name].fit else 1
    resources:
        mem_mb=growing(4000),
        runtime=growing(60),
    params:
        file=lambda w: user_record(surveyed(w)),
        options=survey_options,
        code=code("survey_record.py"),
    script:
        "../scripts/survey_record.py"


rule survey_traffic:
    """Give the wakes of all a survey's records their ships, and rank those."""
    input:
        survey_findings,
    output:
        findings="results/surveys/{name}/traffic.json",
        figure=figure_files("results/surveys/{name}/traffic", category="Surveys"),
        passages=table_files("results/surveys/{name}/passages", "csv", category="Surveys"),
        vessels=ranking_files("results/surveys/{name}/vessels"),
        types=ranking_files("results/surveys/{name}/types"),
    log:
        "results/logs/surveys/{name}/traffic.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(4000),
        runtime=growing(60),
    params:
        files=lambda w: list(map(user_file, SETTINGS.survey[w.name].ais)),
        fleet=lambda w: fleet_of(SETTINGS.survey[w.name]),
        options=lambda w: SETTINGS.survey[w.name].model_dump(include=AIS_KEYS),
        water=lambda w: SETTINGS.survey[w.name].model_dump(include={"gravity", "current"}),
        code=code("survey_traffic.py"),
    script:
        "../scripts/survey_traffic.py"


rule survey_tables:
    """Every wake of a survey in one table, and a summary of each record."""
    input:
        records=survey_findings,
        traffic=lambda w: (
            [f"results/surveys/{w.name}/traffic.json"] if SETTINGS.survey[w.name].ais else []
        ),
    output:
        wakes="results/surveys/{name}/wakes.csv",
        summary=table_files(
            "results/surveys/{name}/summary",
            "csv",
            "md",
            caption="survey_summary",
            category="Surveys",
        ),
    log:
        "results/logs/surveys/{name}/tables.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(5),
    params:
        owns=lambda w, output: Path(output.wakes).parent.as_posix(),
        code=code("survey_tables.py"),
    script:
        "../scripts/survey_tables.py"


rule survey_trials:
    """Survey a batch of simulated seas, with a wake and without."""
    output:
        "results/data/survey_trials/batch_{batch}.json",
    log:
        "results/logs/survey_trials/batch_{batch}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    params:
        seeds=lambda w: trial_seeds(w.batch),
        code=code("survey_trials.py"),
    script:
        "../scripts/survey_trials.py"


rule survey_detection:
    """The table of wakes found and of false ones."""
    input:
        expand(
            "results/data/survey_trials/batch_{batch}.json",
            batch=range(-(-SETTINGS.trials // TRIALS_PER_JOB)),
        ),
    output:
        summary=table_files("results/tables/survey_detection", "csv", "md"),
        rows="results/tables/survey_trials.csv",
    log:
        "results/logs/survey_detection.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(3),
    params:
        owns=lambda w, input: Path(input[0]).parent.as_posix(),
        code=code("survey_detection.py"),
    script:
        "../scripts/survey_detection.py"
