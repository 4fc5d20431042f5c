"""Choosing two pressures that stand in for a hull, and the speeds at which its waves cancel."""
