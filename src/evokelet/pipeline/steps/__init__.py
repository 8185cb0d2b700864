"""The jobs that belong to no analysis, a module each."""
