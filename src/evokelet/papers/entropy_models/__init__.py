"""The entropy paper's model experiments, which are switched on apart from the recordings'."""
