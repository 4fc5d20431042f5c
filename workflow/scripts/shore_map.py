from thinship.jobs.shore import seascape_of, shore_map
from thinship.jobs.shore_map import TABLES
from thinship.pipeline.job import logged
from thinship.plots.style import save
from thinship.shores.options import ShoreOptions
from thinship.shores.tally import ShoreTally
from thinship.support.notices import Notes, gathered

output = snakemake.output
with logged(snakemake.log[0]):
    with gathered() as notices:
        options = ShoreOptions(ais=snakemake.params.ais, **snakemake.params.options)
        tally, notes = ShoreTally(), Notes("the map")
        for path in snakemake.input:
            tally.add(ShoreTally.read(path))
        result = shore_map(seascape_of(options, notes), notes, tally, options)
    result.with_warnings(notices)
    for path in output.findings, *output.stretches, *output.page:
        result.save(path)
    for name in TABLES:
        result.save_table(name, output[name])
    save(result.plot(), *output.figure)
