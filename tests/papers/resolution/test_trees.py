from itertools import product

import numpy as np
import pandas as pd

from evokelet.papers.resolution.trees import tree_summary


def test_a_planted_rule_is_read_back():
    columns = ["scale_1", "scale_2", "amplitude_1", "amplitude_2"]
    pairs = pd.DataFrame(product(range(15), range(15), [1], [1, 2]), columns=columns)
    pairs["outcome"] = np.where((pairs.scale_1 - pairs.scale_2).abs() > 4, "resolved", "masked")
    row = tree_summary(pairs, "scale")
    assert (row["leaves"], row["training_accuracy"], row["cv_accuracy"]) == (2, 1, 1)
    assert row["rules"] == "scale_difference <= 4.5: unresolved; scale_difference > 4.5: resolved"
