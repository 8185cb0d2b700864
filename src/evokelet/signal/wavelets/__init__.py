"""The wavelet transform, its chains of extrema, and the split of a signal by them."""
