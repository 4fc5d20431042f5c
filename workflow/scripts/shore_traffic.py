from thinship.jobs.shore import seascape_of
from thinship.pipeline.job import logged
from thinship.shores.options import ShoreOptions
from thinship.support.notices import Notes

with logged(snakemake.log[0]):
    options = ShoreOptions(ais=snakemake.params.ais["path"], **snakemake.params.options)
    sea = seascape_of(options, Notes("the map"))
    from thinship.shores.tally import (
        tally_traffic,
    )  # only now that its libraries are known to exist

    tally_traffic(sea, options).save(snakemake.output[0])
