"""Wakes of thin ships."""
