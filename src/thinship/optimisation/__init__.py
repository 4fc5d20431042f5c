"""The search for a better hull, and its check. docs/theory/optimisation.md has the method."""
