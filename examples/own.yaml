# A model and a hull from own.py, beside the paper's models:
#   snakemake study --configfile examples/own.yaml
study:
  name: own
  hulls:
    full: { shape: "own:full_ends", length: 1.6, draft: 0.1, label: Fuller Wigley hull }
  froudes: [0.3]
  models: [single_pressure, two_pressure, michell, "own:Damped"]
  model_parameters:
    "own:Damped": { cutoff: 60 }
  figures: [amplitude, spectrogram]
  resistance: { start: 0.25, stop: 0.5, count: 26 }
