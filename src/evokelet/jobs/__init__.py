"""The steps that every study takes, a module each, and the runner of all jobs."""
