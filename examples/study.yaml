# snakemake study --configfile examples/study.yaml
# Five hulls for a launch of 6.1 t. Which needs the least power, and which makes the lowest wash?
# Open results/studies/launch/summary.html. docs/reference/config.md lists all the keys.
study:
  name: launch
  hulls:
    launch: { label: 12 m launch, file: launch.csv }
    long: { label: Stretched to 14 m, file: launch.csv, length: 14, beam: 1.667, draft: 0.509 }
    wigley: { label: 12 m Wigley hull, shape: wigley, length: 12, beam: 1.5, draft: 0.741 }
    twin: { label: 12 m catamaran, file: launch.csv, beam: 1.1, draft: 0.45, spacing: 3.6 }
    rival: { label: 13 m rival, shape: generic, length: 13, beam: 1.7, draft: 0.55, block: 0.488 }
  speeds: [7kn, 9kn, 11kn]
  resistance: { start: 0.22, stop: 0.6, count: 58 } # the range of F for the curves
  models: [michell] # add `auto` for the best estimate of the power, which takes minutes
  form_factor: auto
  correlation_allowance: 0.0004
  propulsive_efficiency: 0.55
  wash: { distances: [30], limit: 0.2, speeds: { start: 5kn, stop: 12kn, count: 15 } }
  figures: [] # or any of amplitude, surface and spectrogram, for each hull and speed
