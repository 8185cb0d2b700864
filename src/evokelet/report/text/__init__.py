"""The findings and the methods, in words."""
