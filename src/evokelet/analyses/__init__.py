"""The analyses, a folder each. `declaration` says what one is, and `listed` which there are."""
