"""Tests over subjects: by ranks, of a design's effects, and of complex amplitudes."""
