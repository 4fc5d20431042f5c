"""Identifying a ship from one gauge record. The job that users call is `jobs/identify.py`.

`search` looks at each of the record's `bursts` of waves, and tries two estimators on each burst:

    waveform/   fits a whole wake, and gives the speed, distance, passing time and length
    sweep_fit   times a rising sweep, which `sweep_pulses` detects, if no whole wake fits; it gives
                only the distance and the passing time

`passage` has the numbers that describe a ship's passage. Both estimators return a `Finding`, or
the `Reason` why there is none. `findings` defines those, and words the warnings and the notes.
"""
