"""What every figure shares, and the figures that belong to no analysis."""
