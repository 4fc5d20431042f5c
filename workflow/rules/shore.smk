# The wash on a real shore. Each AIS file has a job of its own, so a new day reruns one job.


rule shore_traffic:
    """Trace the waves of the ships in one AIS file to the shore."""
    output:
        "results/shores/{name}/traffic/{record}.npz",
    log:
        "results/logs/shores/{name}/traffic/{record}.log",
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        mem_mb=growing(4000),
        runtime=growing(120),
    params:
        ais=lambda w: user_file(SHORES[w.name][w.record]),
        files=shore_files,
        options=shore_options,
        code=code("shore_traffic.py"),
    script:
        "../scripts/shore_traffic.py"


rule shore_map:
    """Add up the AIS files, and write the map, the tables and the page."""
    input:
        lambda w: [f"results/shores/{w.name}/traffic/{each}.npz" for each in SHORES[w.name]],
    output:
        findings="results/shores/{name}/shore.json",
        stretches=multiext("results/shores/{name}/stretches", ".csv", ".geojson"),
        page=table_files("results/shores/{name}/shore", category="Shores"),
        figure=figure_files("results/shores/{name}/map", "shore", "Shores"),
        vessels="results/shores/{name}/vessels.csv",
        types="results/shores/{name}/types.csv",
        left_out="results/shores/{name}/left_out.csv",
        passages="results/shores/{name}/passages.csv",
    log:
        "results/logs/shores/{name}/map.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(4000),
        runtime=growing(30),
    params:
        ais=lambda w: list(SHORES[w.name].values()),
        options=shore_options,
        owns=lambda w, output: Path(output.findings).parent.as_posix(),
        code=code("shore_map.py"),
    script:
        "../scripts/shore_map.py"
