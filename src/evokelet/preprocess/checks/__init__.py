"""Quality checks that compare channels, files or epochs with each other."""
