"""Readers, markers, channel labels, units and quality checks."""
