"""Wavelet entropy round single stimuli (Krotkikh and Kirichenko)."""
