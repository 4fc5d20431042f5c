from thinship.paper.analysis import analyse
from thinship.pipeline.job import answered, logged, passing_on_refusal
from thinship.pipeline.stored import read_signal, write_analyses

with logged(snakemake.log[0]), passing_on_refusal(snakemake.output):
    settings, signals = snakemake.params.window, answered(snakemake.input)
    analyses = {
        name: analyse(read_signal(path), settings)
        for name, path in snakemake.input.items()
        if path in signals
    }
    write_analyses(snakemake.output[0], analyses, settings)
