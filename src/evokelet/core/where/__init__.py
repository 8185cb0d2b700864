"""The language of `where`: comparisons of a trial's columns, which never run as code."""
