from thinship.jobs.identify import identify
from thinship.pipeline.job import logged
from thinship.plots.style import save
from thinship.support.archive import write_json

with logged(snakemake.log[0]):
    params = snakemake.params
    # One depth serves both the reading of a pressure and the fit, wherever it is given.
    depth = {"depth": params.known["depth"] or params.options["depth"]}
    result = identify(params.file["path"], **params.options | params.known | depth)
    save(result.plot(params.label), *snakemake.output.figure)
    write_json(snakemake.output.estimate, "identification", result.to_dict())
