"""Markers and bad spans, from trigger channels, annotations and separate files."""
