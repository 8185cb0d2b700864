"""The level of every test, and words that the tests and the methods text share."""

ALPHA = 0.05

STATUS = "status"
"""The factor that `design.affected` gives."""

MATCHED = "compared in the noisiest group's noise"
UNADJUSTED = "not adjusted for"
UNMATCHED = "which alone changes this measure"
