"""Frequency tagging: oddball streams, several tags, and apparent latency."""
