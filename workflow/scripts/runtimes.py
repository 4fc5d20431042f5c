import time

from thinship.pipeline.job import logged
from thinship.pipeline.specs import grid_axes
from thinship.pipeline.stored import read_models
from thinship.support.archive import write_json
from thinship.wake.elevation import surface

TURNS, SECONDS_EACH = 9, 0.4

with logged(snakemake.log[0]):
    models = read_models(snakemake.input.parameters, snakemake.input.hull)
    x, y = grid_axes(snakemake.params.grid)
    # The first surface pays for memory and plans that the rest reuse, and other jobs come and go.
    # So the models take turns, the slow ones fewer, and each keeps its least time.
    times = {name: [] for name in snakemake.params.models}
    for name in snakemake.params.models * TURNS:
        if len(times[name]) < 2 or sum(times[name]) < SECONDS_EACH:
            start = time.perf_counter()
            surface(models[name], x, y, tol=snakemake.params.tol)
            times[name].append(time.perf_counter() - start)
    seconds = {name: min(each) for name, each in times.items()}
    contents = {"points": [len(x), len(y)], "tol": snakemake.params.tol, "seconds": seconds}
    write_json(snakemake.output[0], "timing", contents)
