"""Listing every wake in a long record. The job, `jobs/survey.py`, takes these steps:

sections     leave out dry spells, cut the record at its long gaps, and take off the tide
sweeps       find the ridges in a spectrogram along which the frequency rises
arrivals     find the groups of waves that are far higher than the sea, and the drawdowns
wakes        give each arrival to its boat, and measure each boat's waves
pictures     compute the spectrograms of the figure

If there are AIS reports, `jobs/traffic.py` then finds the ship behind each wake:

passages     find each ship's closest approach, and when its waves should arrive
matching     set the logger's clock by the ships, and give each wake its likeliest passage
attribution  run those steps for all the records of a gauge, and predict each ship's highest wave
"""
