from thinship.paper.signals import variants
from thinship.pipeline.job import logged
from thinship.pipeline.stored import read_models, read_signal, write_analyses

with logged(snakemake.log[0]):
    files, window = snakemake.input, snakemake.params.window
    michell = read_models(files.parameters, files.hull, "michell")["michell"]
    write_analyses(snakemake.output[0], variants(michell, read_signal(files.like), window), window)
