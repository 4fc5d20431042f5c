from thinship.pipeline.job import logged, passing_on_refusal
from thinship.pipeline.parameters import table_for
from thinship.pipeline.stored import case_model, write_table
from thinship.support.archive import read_json

with logged(snakemake.log[0]), passing_on_refusal(snakemake.output):
    name, files, params = snakemake.wildcards.model, snakemake.input, snakemake.params
    case = read_json(files.parameters, "case")
    model = case_model(files.parameters, files.hull, name, files.solution)
    damping = case.get("damping", {}).get("keywords", {})
    table = table_for(model, params.tol, case["gauges"], params.window, params.grid, **damping)
    about = {"model": name, "parameters": case["models"][name], "gauges": case["gauges"]}
    about |= {"damping": case["damping"]} if "damping" in case else {}
    if hasattr(model, "steepest_angle"):
        about["steepest_angle"] = model.steepest_angle
    write_table(snakemake.output[0], table, about)
