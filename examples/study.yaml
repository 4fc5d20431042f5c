# snakemake study --configfile examples/study.yaml
# The results go to results/studies/launch. docs/configuration.md lists all the keys.
study:
  name: launch
  hulls:
    launch: { label: 12 m launch, file: launch.csv }
    wigley: { label: 12 m Wigley hull, shape: wigley, length: 12, beam: 1.2, draft: 0.75 }
  speeds: [3.5, 5] # m/s; or a range, such as froudes: { start: 0.25, stop: 0.5, count: 6 }
  gauges: [2] # hull lengths from the track
  surface:
    x: { start: 0, stop: 8, count: 401 }
    y: { start: -3, stop: 3, count: 301 }
