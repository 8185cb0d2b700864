"""The five papers' analyses, a folder each, and their claims."""
