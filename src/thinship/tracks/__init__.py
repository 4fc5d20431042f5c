"""Where ships went: AIS files, read into the tracks and the particulars of vessels."""
