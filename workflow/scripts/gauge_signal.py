from thinship.paper.analysis import Signal
from thinship.pipeline.job import answered, logged, passing_on_refusal
from thinship.pipeline.stored import case_model, read_table, take_damping, write_signal
from thinship.wake.elevation import signal
from thinship.wake.gauge import gauge_axis

with logged(snakemake.log[0]), passing_on_refusal(snakemake.output):
    table, about = read_table(*answered([snakemake.input.table]))
    files, near_field = snakemake.input, snakemake.params.near_field
    model = case_model(*files.sources, about["model"], files.solution) if files.sources else table
    y = about.pop("gauges")[int(snakemake.wildcards.gauge) - 1]
    x = gauge_axis(table.froude, y, **snakemake.params.window)
    about |= {"origin": "theory", "froude": table.froude, "y": y, "tol": table.tol}
    how = {"tol": table.tol, "near_field": near_field, **take_damping(about)}
    elevation = signal(model if near_field else table, x, y, **how)
    write_signal(snakemake.output[0], Signal(x, elevation, about | {"near_field": near_field}))
