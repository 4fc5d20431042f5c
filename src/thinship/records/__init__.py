"""Wave-gauge records: reading them, their spectrograms and their statistics.

`read` declares the options, and `conversion` runs these steps:

1. `formats` turns a file into named columns.
2. `time_columns` and `columns` choose the time and the probe.
3. `timing` gives each sample its time, with `bursts` for loggers that stamp only some samples.
4. `samples` finds the rate, and fills or splits at the gaps.
5. `pressure` turns a pressure into a surface, and `cleaning` removes glitches and the level.
"""
