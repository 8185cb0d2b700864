"""Figures, text, pages and stored versions."""
