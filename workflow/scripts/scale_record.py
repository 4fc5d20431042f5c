from thinship.models.ships import Michell
from thinship.paper.signals import scale_record
from thinship.pipeline.job import logged
from thinship.pipeline.stored import read_stored_hull, write_signal
from thinship.records.read import read_record
from thinship.support.errors import blaming

with logged(snakemake.log[0]):
    params = snakemake.params
    path = params.file["path"] if params.file else snakemake.input.simulated[0]
    model = Michell(read_stored_hull(snakemake.input.hull)[0], params.froude)
    record = read_record(path, **params.options)
    with blaming(f"runs.{snakemake.wildcards.run}, {path}"):
        signal = scale_record(record, model, params.passing_time, params.window, **params.run)
    write_signal(snakemake.output[0], signal)
