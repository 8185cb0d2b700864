"""The level of every test, and words that the tests and the methods text share."""

ALPHA = 0.05

MATCHED = "compared in the noisiest group's noise"
UNMATCHED = "which alone changes this measure"
