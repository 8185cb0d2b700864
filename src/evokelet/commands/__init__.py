"""One module for each command of `evokelet`."""
