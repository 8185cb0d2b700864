"""Channels' units, and where their electrodes are."""
