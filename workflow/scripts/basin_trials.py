from thinship.basin.layout import Tow
from thinship.jobs.identify import identify
from thinship.pipeline.job import logged
from thinship.pipeline.stored import read_stored_hull
from thinship.records.read import read_record
from thinship.tables.writing import write_tables
from thinship.validation.identification import Truth, compare

with logged(snakemake.log[0]):
    rows, files = [], zip(snakemake.input.records, snakemake.input.hulls, strict=True)
    for (run, arguments), (record, hull) in zip(snakemake.params.tows.items(), files, strict=True):
        tow = Tow(**arguments)
        truth = Truth.of(
            read_stored_hull(hull)[0],
            length=tow.hull_length,
            speed=tow.speed,
            distance=abs(tow.gauge_offset),
            midship_time=tow.passing_time,
        )
        result = identify(read_record(record, detrend=False), gravity=tow.gravity)
        rows.append({"run": run, **compare(result, truth)})
    caption = (
        "Identification on the simulated basin's records, with reflections and a start from rest."
    )
    write_tables(rows, caption, *snakemake.output)
