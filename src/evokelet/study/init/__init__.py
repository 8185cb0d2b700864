"""What `evokelet init` makes of a folder of recordings."""
