"""Choosing two pressures that stand in for a hull."""
