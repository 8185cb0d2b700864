"""What Windows and macOS need, as far as Linux can check it. `make lint` has their mypy runs."""

import ast
import subprocess
import sys

import pytest
from driving import ROOT

from evokelet.study import file_names


def unstated(source):
    """Return the lines that read or write text in whatever encoding the system has."""
    places = {"read_text": 0, "write_text": 1}
    lines = []
    for call in (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)):
        name = getattr(call.func, "attr", getattr(call.func, "id", ""))
        named = {keyword.arg: keyword.value for keyword in call.keywords}
        given = [*call.args, named.get("mode")]
        modes = [a.value for a in given if isinstance(a, ast.Constant) and isinstance(a.value, str)]
        modes = [mode for mode in modes if set(mode) <= set("rwxabt+")]
        owner = getattr(getattr(call.func, "value", None), "id", "")
        if name in places:
            is_text = len(call.args) <= places[name]
        elif name in ("open", "fdopen"):
            is_zipped = owner in ("part", "archive") or (owner and call.args and not modes)
            is_text = not is_zipped and not any("b" in mode for mode in modes)
        else:
            is_text = owner == "subprocess" and "text" in named
        lines += [call.lineno] * bool(is_text and "encoding" not in named)
    return lines


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("p.read_text()", "p.read_text('utf-8')"),
        ("(p / 'a').write_text(t)", "(p / 'a').write_text(t, encoding='utf-8')"),
        ("p.open()", "p.open('rb')"),
        ("p.open('w')", "p.open('w', encoding='utf-8')"),
        ("open(name)", "open(name, mode='wb')"),
        ("subprocess.run(c, text=True)", "subprocess.run(c, encoding='utf-8')"),
    ],
)
def test_the_search_for_unstated_encodings_finds_them(wrong, right):
    assert (unstated(wrong), unstated(right)) == ([1], [])


def test_every_text_file_is_opened_in_a_stated_encoding():
    files = [f for folder in ("src", "tools", "workflow") for f in (ROOT / folder).rglob("*.py")]
    assert len(files) > 100
    assert [f"{file}:{line}" for file in files for line in unstated(file.read_bytes())] == []


def test_windows_can_check_out_every_file():
    listed = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, capture_output=True, check=False)
    if listed.returncode:
        pytest.skip("this is no clone")
    paths = listed.stdout.decode().strip("\0").split("\0")
    assert [path for path in paths if (ROOT / path).is_symlink()] == []
    assert len({path.upper() for path in paths}) == len(paths)
    assert not set("".join(paths)) & set('<>:"|?*\\')


@pytest.mark.parametrize(
    ("stem", "on_linux", "on_windows"),
    [
        ("con.01", "%63on.01", "%63on.01"),
        ("LPT1 .x", "%4CPT1 .x", "%4CPT1 .x"),
        ("CON", "CON", "%43ON"),
        ("CON01", "CON01", "CON01"),
        ("a.con", "a.con", "a.con"),
        ("Jr.", "Jr.", "Jr%2E"),  # Windows drops the last dot of a folder
    ],
)
def test_only_a_name_that_windows_refuses_is_changed(monkeypatch, stem, on_linux, on_windows):
    for system, expected in (("linux", on_linux), ("win32", on_windows)):
        monkeypatch.setattr(sys, "platform", system)
        assert file_names.unreserved(stem) == expected


def test_names_that_differ_only_in_case_get_files_of_their_own():
    found = file_names.apart(["ab", "c", "AB", "ab", "Ab"], str)
    assert found == {"ab": "ab", "c": "c", "AB": "AB~2", "Ab": "Ab~3"}
