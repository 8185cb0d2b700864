import re

import numpy as np
import pytest

from evokelet import InputError
from evokelet.core.where.judging import holds, slips, unknown_columns, value_of, why_empty
from evokelet.core.where.parsing import parse

GIVEN = {
    "rt_ms": [300, 500.0, np.nan, 400],
    "correct": [True, False, False, True],
    "side": ["left", "right", "left", None],
    "key resp.keys": ["1", "space", "2", "1.0"],
    "Stim.ACC": [1, 0, 0, 1],
    "pressed": ["left", "left", None, "right"],
}
COLUMNS = {name: list(map(value_of, cells)) for name, cells in GIVEN.items()}


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("correct == 1 and rt_ms < 400", [0]),
        ("correct == true", [0, 3]),
        ("not rt_ms < 400", [1, 3]),
        ("rt_ms != 300", [1, 3]),
        ("rt_ms is missing", [2]),
        ("rt_ms is not missing", [0, 1, 3]),
        ("rt_ms >= 400 or rt_ms is missing", [1, 2, 3]),
        ("not (rt_ms < 400 and correct == 1)", [1, 2, 3]),
        ("300 < rt_ms <= 400", [3]),
        ("rt_ms>-1e3", [0, 1, 3]),
        ("side == 'right' or side == \"left\" AND correct == 1", [0, 1]),
        ("side not in ['right']", [0, 2]),
        ("`key resp.keys` in (1, 'space')", [0, 1, 3]),
        ("Stim.ACC == '1'", [0, 3]),
        ("side != pressed", [1]),
    ],
)
def test_it_selects(text, rows):
    assert np.flatnonzero(holds(parse(text), COLUMNS)).tolist() == rows


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("correct = 1", "Write `==`"),
        ("correct == 1 & rt_ms < 4", "Write `and`"),
        ("correct", "needs a comparison"),
        ("key resp == 1", "backticks"),
        ("side == 'left", "Close the quotation"),
        ("(rt_ms < 4", "needs `)`"),
        ("rt_ms < 0,4", "after `rt_ms < 0`"),
        ("rt_ms < 400ms", "has '400ms'"),
        ("rt_ms != None", "is missing"),
        ("side != ''", "is missing"),
        ("'side' == 'left'", "names no column"),
        ("len(side) == 1", "has '('"),
        ("not " * 999 + "rt_ms < 1", "nested"),
        ("rt_ms < '400'", "orders text"),
        ("`key resp.keys` < 2", "holds 'space'"),
        ("side != 1", "compares text with a number"),
        ("not rt_ms == 'fast'", "compares text with a number"),
    ],
    ids=lambda text: text[:24],
)
def test_it_refuses(text, words):
    with pytest.raises(InputError, match=re.escape(words)):
        holds(parse(text), COLUMNS)


def test_an_unknown_column_gets_a_hint():
    assert "Did you mean 'rt_ms'?" in unknown_columns(parse("rt_m < 4"), COLUMNS)
    assert 'write "left"' in unknown_columns(parse("side == left"), COLUMNS)


def test_an_empty_selection_names_its_clause():
    text = why_empty(parse("correct == 1 and rt_ms < 0.4 and side == 'left'"), COLUMNS)
    assert text.startswith("`rt_ms < 0.4` is true of none of the 2 ")
    assert text.endswith("rt_ms holds 300, 400.")


def test_a_misspelled_value_is_noticed():
    assert list(slips(parse("side != 'Right'"), COLUMNS))
    assert not list(slips(parse("side in ['right', 'centre']"), COLUMNS))
