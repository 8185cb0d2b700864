"""Predicting the response to irregular stimulus sequences from single-stimulus responses."""
