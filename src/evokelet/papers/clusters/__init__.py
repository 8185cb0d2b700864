"""Whether the subjects are of two kinds, by their correlations and by their chains."""
