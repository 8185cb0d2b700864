"""Classification trees that predict whether a pair of sinusoids is resolved."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.model_selection import KFold, cross_val_score
from sklearn.tree import DecisionTreeClassifier, export_text

from evokelet.core import ties
from evokelet.core.arrays import Ints, Row

FOLDS = 5
RULE_DEPTH = 3


def tree_summary(pairs: pd.DataFrame, predictor: str) -> Row:
    """Grow a full tree on the amplitudes and one predictor, `scale` or `frequency`.

    Training accuracy is what the paper reports. A full tree errs on its training set only where
    pairs with the same predictors differ in outcome, so the cross-validated one is given too.
    """
    x, steps, y = _cases(pairs, predictor)
    tree = DecisionTreeClassifier(random_state=0).fit(steps, y)
    top = DecisionTreeClassifier(max_depth=RULE_DEPTH, random_state=0).fit(x, y)
    rules = export_text(top, feature_names=list(x.columns), decimals=1)
    return {
        "pairs": len(x),
        "leaves": int(tree.get_n_leaves()),
        "training_accuracy": tree.score(steps, y),
        "cv_accuracy": cross_validated(pairs, predictor),
        "rules_accuracy": top.score(x, y),
        "rules": "; ".join(_paths(rules)),
    }


def cross_validated(pairs: pd.DataFrame, predictor: str) -> float | None:
    """Return a full tree's accuracy on pairs that it has not seen."""
    if len(pairs) < FOLDS:
        return None
    _, steps, y = _cases(pairs, predictor)
    tree, folds = DecisionTreeClassifier(random_state=0), KFold(FOLDS, shuffle=True, random_state=0)
    return float(cross_val_score(tree, steps, y, cv=folds).mean())


def _cases(pairs: pd.DataFrame, predictor: str) -> tuple[pd.DataFrame, Ints, Any]:
    """Return the predictors, the same in whole steps, and the outcomes."""
    stem = {"scale": "scale_{}", "frequency": "frequency_{}_hz"}[predictor]
    x = pairs[[stem.format(1), stem.format(2), "amplitude_1", "amplitude_2"]].assign(
        **{
            f"{predictor}_difference": (pairs[stem.format(1)] - pairs[stem.format(2)]).abs(),
            "amplitude_difference": pairs["amplitude_1"] - pairs["amplitude_2"],
        }
    )
    # On an even grid a left-out value can lie on a split. In whole steps it does so exactly.
    steps = np.column_stack(
        [np.unique(ties.ranks(x[name].to_numpy(float)), return_inverse=True)[1] for name in x]
    )
    return x, steps, np.where(pairs["outcome"] == "resolved", "resolved", "unresolved")


def _paths(drawing: str) -> list[str]:
    """Turn scikit-learn's drawing of a tree into one sentence for each leaf."""
    sentences: list[str] = []
    path: list[str] = []
    for line in drawing.splitlines():
        indent, _, text = line.partition("|--- ")
        path = path[: len(indent) // 4]
        if text.startswith("class: "):
            sentences.append(f"{' and '.join(path) or 'always'}: {text.removeprefix('class: ')}")
        else:
            path.append(" ".join(text.split()))
    return sentences
