"""A steady-state response as a sum of single responses."""
