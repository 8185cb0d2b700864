"""Epochs, averages, peaks and steady-state measures."""
