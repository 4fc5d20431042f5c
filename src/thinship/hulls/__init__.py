"""Hull shapes. Lengths are in waterline lengths, the bow is at x = −1/2 and z points up."""
