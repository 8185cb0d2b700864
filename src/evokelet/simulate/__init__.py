"""Simulated recordings: a response template plus background EEG."""
