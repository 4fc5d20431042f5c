from thinship.pipeline.job import logged
from thinship.pipeline.stored import Signal, read_table, write_signal
from thinship.spectra import gauge_axis
from thinship.wake.elevation import signal

with logged(snakemake.log[0]):
    table, about = read_table(snakemake.input[0])
    y = about.pop("gauges")[int(snakemake.wildcards.gauge) - 1]
    x = gauge_axis(table.froude, y, **snakemake.params.window)
    about |= {"origin": "theory", "froude": table.froude, "y": y, "tol": table.tol}
    write_signal(snakemake.output[0], Signal(x, signal(table, x, y, tol=table.tol), about))
