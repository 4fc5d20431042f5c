from thinship.jobs.survey import COLUMNS, Survey
from thinship.pipeline.job import logged
from thinship.pipeline.unsurveyed import read_surveys, summary_rows
from thinship.support.archive import read_json
from thinship.tables.writing import write_tables

with logged(snakemake.log[0]):
    stored = read_surveys(snakemake.input.records)
    surveys = {name: each for name, each in stored.items() if "wakes" in each}
    for path in snakemake.input.traffic:
        for name, ships in read_json(path, "traffic")["ships_of_wakes"].items():
            for wake, ship in zip(surveys[name]["wakes"], ships, strict=True):
                wake |= ship
    tables = {name: Survey.from_dict(each).csv_rows() for name, each in surveys.items()}
    wakes = [{"record": name, **row} for name, rows in tables.items() for row in rows]
    write_tables(wakes, "", snakemake.output.wakes, headings=("record", *COLUMNS))
    write_tables(summary_rows(stored), "The wakes in each record.", *snakemake.output.summary)
