"""The jobs that users call, in SI units, and the results that they return."""
