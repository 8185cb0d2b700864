"""Readers of recordings, their events and their channels."""
