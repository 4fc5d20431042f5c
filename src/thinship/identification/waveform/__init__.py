"""Estimating a ship by fitting the whole waveform of its wake, by maximum marginal likelihood.

`ship.find_ship` runs the steps, and ends with the 90% intervals:

    first_guess   a grid search for the speed, distance and time that focus the waves
    likelihood    how probable the record is, with the unknown amplitude function integrated out;
                  it is built on a `basis` of wakes and on `priors` for the ship's sources
    optimiser     from the first guess to the best fit, under a diffuse prior with no bow or stern
    acceptance    whether the fit is a wake at all, and later whether it shows a length
    candidates    fits with a bow and a stern, and the choice among them and among depths

Unless a unit is named, times and lengths are in U/g and U²/g, so that one method serves a model and
a ship. A fit's *cost* is minus the logarithm of its marginal likelihood. The *gain* of one fit over
another is the difference of their costs, so a gain of 12 is odds of 160,000 to 1.
"""
