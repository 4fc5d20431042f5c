"""Trials on simulated records, and comparisons with towing tanks."""
