from thinship.jobs.calibrate import calibrate
from thinship.pipeline.job import logged
from thinship.plots.style import save
from thinship.records.read import read_record
from thinship.support.archive import write_json
from thinship.support.errors import blaming

with logged(snakemake.log[0]):
    params = snakemake.params
    # The paper's runs are in deep water, so a record's `depth` serves only to read a pressure.
    record = read_record(params.file["path"], **params.options)
    with blaming(f"runs.{snakemake.wildcards.run}"):
        result = calibrate(record, **params.known)
    save(result.plot(params.label), *snakemake.output.figure)
    write_json(snakemake.output.fit, "calibration", result.to_dict())
