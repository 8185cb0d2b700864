"""Building a steady-state response out of single-flash responses."""
