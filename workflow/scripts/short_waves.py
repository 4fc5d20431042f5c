from thinship.paper.signals import losses
from thinship.pipeline.job import logged
from thinship.pipeline.stored import read_models, write_analyses

with logged(snakemake.log[0]):
    files, window = snakemake.input, snakemake.params.window
    michell = read_models(files.parameters, files.hull, "michell")["michell"]
    write_analyses(snakemake.output[0], losses(michell, window, **snakemake.params.run), window)
