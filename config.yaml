# Every number that the paper fixes. docs/reference/config.md explains each key.
# To change a few, list just those in another file: snakemake reproduce-all --configfile my.yaml
format_version: 1

gravity: 9.8 # m/s²; the paper's printed digits follow from this value
tolerance: 1.0e-6 # of each signal's and surface's peak
submergence: 0.01 # Michell's ν, as a fraction of the draft
# damping: 1.0e-6 # m²/s, to damp the models' waves; add `surface_film: true` for a tank's film
# calibration: least-squares # in place of the paper's recipe

hulls: # in hull lengths
  wigley: { label: Wigley hull, beam: 0.1, draft: 1/15 }
  transom: { label: Wigley transom-stern hull, beam: 0.1, draft: 1/15, appendage: 3 }

# In m and m/s; a `froude` replaces a run's speed.
# Add `record: gauge.csv` and `passing_time: 21.4` to a run to draw your own record
# in its tank panel; without one, the panel shows the simulated basin.
runs:
  low: { length: 1.5, speed: 1.10, gauge_offset: 3.0 } # figures 5a, 6a, 7, 8
  middle: { length: 1.5, speed: 1.28, gauge_offset: 3.0 } # figures 5b, 9
  high: { length: 1.5, speed: 1.42, gauge_offset: 3.0 } # figures 3, 5c, 10, 13
  transom: { length: 1.5, speed: 1.08, gauge_offset: 3.0 } # figures 6b, 11, 12
  low_small: { length: 0.3, speed: 0.49, gauge_offset: 0.8 } # figure 7f
  middle_small: { length: 0.3, speed: 0.57, gauge_offset: 0.8 } # figure 9f
  high_small: { length: 0.3, speed: 0.63, gauge_offset: 0.8 } # figure 10f

pressures: # those that the paper chose by hand; the rest are calibrated
  uncalibrated: { strength: 0.05, width: 0.1, separation: 0.9 }
  transom: # negative, to be in phase with the hull (docs/theory/errata.md)
    strengths: [-0.010, -0.014]
    widths: [0.178, 0.178]
    positions: [-0.50835, 0.775]

# The paper gives no grid and no window, so these two sections are our choice.
surface: # in hull lengths
  x: { start: 0, stop: 10, count: 1001 }
  y: { start: -4, stop: 4, count: 801 }

spectrogram:
  window: 36 # in U²/g
  end: 10 # the last x/y
  max_frequency: 5 # ωU/g
  decades: 4.5 # of colour

figures: # changing these reruns no physics
  formats: [pdf, png] # or svg; a PNG is always made, for the summary
  dpi: 300
  width: null # in mm, such as a journal's 135; null keeps each figure's own
  font_size: 9 # points
  colour_map: turbo # of spectrograms
  surface_colour_map: RdBu_r
  titles: true
  colour_scale: stretched # over a spectrogram's brightest decades; or even in log S
  insets: true # that enlarge a spectrogram's fold
  arrows: true # at a spectrogram's dark spots
  near_field: true # in figure 8; the paper draws the far field alone

basin: # in m
  length: 35
  width: 12
  wall_distance: 4 # from the track to the left wall
  gauge_from_end: 10.5
  assumed: # the paper does not say; docs/theory/basin.md gives the reasons
    acceleration: 0.25 # m/s²
    start: 4 # midship, from the end wall
    gauge_end: far # gauge_from_end is measured from this end: start or far
    gauge_side: right
    viscosity: 1.0e-6 # m²/s
    surface_film: true
