"""How well each measure repeats."""
