"""Chains of wavelet extrema in the steady-state averages, counted by type."""
