"""The model paper's checks: a simulated average against the template planted in it."""
