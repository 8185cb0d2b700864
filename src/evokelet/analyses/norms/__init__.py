"""Reference limits, and each person against them."""
