"""Tables, figures, claims, versions and the report."""
