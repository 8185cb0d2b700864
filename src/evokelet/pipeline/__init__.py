"""From a config to the jobs of a run, and the running of them."""
