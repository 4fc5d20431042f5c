"""The ships behind a survey's wakes, from their AIS reports. The job is `jobs/traffic.py`.

passages     find each ship's closest approach, and when its waves should arrive
matching     set the logger's clock by the ships, and give each wake its likeliest passage
prediction   predict the height of a passage's highest wave
attribution  run those steps for all the records of a gauge
ranking      rank the vessels, and compare their wakes with the predictions and the tracks
"""
