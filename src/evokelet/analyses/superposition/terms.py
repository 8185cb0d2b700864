"""The test's fixed terms, which its tables, figures and methods text share."""

HARMONICS = 4
SEGMENT_S = 2.0
FEWEST_SEGMENTS = 3
FEWEST_EPOCHS = 10

GAIN_WITHIN = 1.5
DELAY_WITHIN = 0.05
"""`a sum` needs its gain's interval within this factor of 1, and its delay's within this share of
a period of 0."""

SUM = "a sum"
SHIFTED = "a sum with another gain or delay"
NO_SUM = "not a sum"
NOISY = "too noisy to tell"
OUTCOMES = (SUM, SHIFTED, NO_SUM, NOISY)
