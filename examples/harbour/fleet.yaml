# The simulated ferry is a catamaran, which AIS does not say.
999000001: {shape: wigley, length: 30, beam: 2.4, draft: 1.3, spacing: 6.6}
