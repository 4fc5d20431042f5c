"""Identifying a ship from one gauge record. The job that users call is `jobs/identify.py`.

`search` looks at each of the record's `bursts` of waves, and tries two estimators on each burst.
Both return a `Finding`, or the `Reason` why there is none. `findings` defines those, and words the
warnings and the notes. `passage` has the numbers that describe a ship's passage.

The first estimator, `ship`, fits the whole waveform of a wake by maximum marginal likelihood. It
gives the speed, distance, passing time and length with their 90% intervals, by these steps:

    first_guess   a grid search for the speed, distance and time that focus the waves
    likelihood    how probable the record is, with the unknown amplitude function integrated out;
                  it is built on a `basis` of wakes and on `priors` for the ship's sources
    optimiser     from the first guess to the best fit, under a diffuse prior with no bow or stern
    acceptance    whether the fit is a wake at all, and later whether it shows a length
    candidates    fits with a bow and a stern, and the choice among them and among depths

Unless those files name a unit, times and lengths are in U/g and U²/g, so that one method serves a
model and a ship. A fit's *cost* is minus the logarithm of its marginal likelihood. The *gain* of
one fit over another is the difference of their costs, so a gain of 12 is odds of 160,000 to 1.

If no whole wake fits, `sweep_fit` times a rising sweep, which `sweep_pulses` detects. That gives
only the distance and the passing time.
"""
