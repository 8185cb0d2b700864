"""The level of every test."""

ALPHA = 0.05
