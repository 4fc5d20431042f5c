"""Listing every wake in a long record. The job, `jobs/survey.py`, takes these steps:

sections   leave out dry spells, cut the record at its long gaps, and take off the tide
drawdowns  find the long troughs beside large ships, and take them off too
sweeps     find the ridges in a spectrogram along which the frequency rises
arrivals   add the groups of waves that are far higher than the sea
wakes      give each arrival to its boat, and measure each boat's waves
traffic/   find the ship behind each wake, if there are AIS reports
pictures   compute the spectrograms of the figure
"""
