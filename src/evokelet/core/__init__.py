"""The types that every package shares, and how trials are found, cut, rejected and averaged."""
