"""The `thinship` command. Everything on the command line is in SI units."""
