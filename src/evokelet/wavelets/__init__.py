"""Wavelet transforms, chains of extrema, elements, resolution and entropy."""
