"""Group tests and clustering."""
