"""Each remedy in the source has words in a config, and a call's words name no config's setting."""

import ast
import inspect
import re
from dataclasses import fields
from pathlib import Path

import evokelet
from evokelet.api.remedies import WORDS as IN_A_CALL
from evokelet.core.conditions import Averaging, Condition
from evokelet.pipeline.remedies import WORDS as IN_A_CONFIG
from evokelet.study.settings import Study

SOURCE = Path(evokelet.__file__).parent


def remedies(files):
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_bytes())))
    calls = [n for n in nodes if isinstance(n, ast.Call) and ast.unparse(n.func) == "Remedy"]
    named = [[c.value for c in ast.walk(n.args[0]) if isinstance(c, ast.Constant)] for n in calls]
    assert all(named)
    return {setting for some in named for setting in some}


def test_every_remedy_has_words_and_all_words_have_a_remedy():
    own = set(SOURCE.glob("api/*.py"))
    shared = remedies(set(SOURCE.rglob("*.py")) - own)
    assert shared == set(IN_A_CONFIG)
    assert remedies(own) <= set(IN_A_CALL) <= shared | remedies(own)
    assert shared - set(IN_A_CALL) == {"before_s", "epochs", "intermodulation_order"}


def test_a_calls_words_name_a_setting_only_if_it_is_an_argument_or_a_study_is_advised():
    functions = evokelet.measure_peaks, evokelet.measure_steady_state, evokelet.measure_tags
    arguments = {name for one in functions for name in inspect.signature(one).parameters}
    settings = {field.name for kind in (Study, Condition, Averaging) for field in fields(kind)}
    for words in (words for words in IN_A_CALL.values() if "a study" not in words):
        assert not set(re.findall(r"`(\w+)", words)) & (settings - arguments), words
