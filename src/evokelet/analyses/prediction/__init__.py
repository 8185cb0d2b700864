"""Predicting the response to irregular flash sequences from single-flash responses."""
