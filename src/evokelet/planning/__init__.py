"""From a config to the jobs of a run: all that the rule files call on."""
