"""The parsers of labels, numbers, encodings and small tables."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from evokelet.core.errors import InputError
from evokelet.core.labels import channel_name, find_channel
from evokelet.core.spelling import clean
from evokelet.io.text import decimal_mark, decode, number, read_table

WORDS = st.text(st.sampled_from("abcXYZ019 ,;\"'[]{}|éяЖ"), min_size=1, max_size=12).map(clean)


@given(
    st.sampled_from(["O1", "Oz", "POz", "Fp1", "FCz", "PO10", "AF7"]),
    st.sampled_from(["", "EEG ", "eeg_", "ЭЭГ ", "EEG"]),
    st.sampled_from([str, str.upper, str.lower]),
    st.sampled_from(["", "..", "-A1", "-REF", "-Ref ", " - A2", "-LE", "-Av", "-А1", "-A1A2"]),
)
def test_a_label_means_its_channel(name, prefix, case, suffix):
    assert channel_name(prefix + case(name) + suffix) == name


@pytest.mark.parametrize(
    ("label", "name"),
    [("EEG T5-A1", "P7"), ("T4", "T8"), ("О1", "O1"), ("EEG Pz-Oz", "Pz-Oz"), ("ECG", "ECG")],
)
def test_old_names_cyrillic_lookalikes_and_bipolar_labels(label, name):
    assert channel_name(label) == name


def test_two_channels_that_fit_one_name_are_listed_and_can_be_told_apart():
    labels = ["EEG O1-A1", "EEG O1-A2", "Oz"]
    with pytest.raises(InputError, match=r"'EEG O1-A1' \(#1\) and 'EEG O1-A2' \(#2\)"):
        find_channel("O1", labels, {})
    assert find_channel("O1-A2", labels, {}) == find_channel("O1", labels, {"#2": "O1"}) == 1
    with pytest.raises(InputError, match=r"no channel POz.*The file has O1, O1, Oz"):
        find_channel("POz", labels, {})


@given(st.floats(-1e9, 1e9), st.sampled_from([".", ".,", ",", ",.", ", ", ",\u00a0", ".'"]))
def test_a_number_in_any_style(value, marks):
    cell = f"{value:_.2f}".translate({ord("."): marks[0], ord("_"): marks[1:]})
    assert number(cell, decimal_mark([cell])) == float(f"{value:.2f}")


@pytest.mark.parametrize("cell", ["", "nan", "inf", "1,5", "1.2.3", "1_000", "12 Hz"])
def test_what_is_no_number(cell):
    assert number(cell) is None


def test_one_stray_byte_does_not_garble_the_rest():
    notes = []
    assert decode("Вспышка".encode() + b"\xe9", None, notes) == "Вспышка\ufffd"
    assert notes


def test_invisible_characters_do_not_make_a_second_label():
    assert clean(" \x1b[32mflash\x1b[0m\u200b\0") == "flash"


@given(WORDS, st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]))
def test_unicode_is_decoded_with_no_guess(word, encoding):
    notes = []
    assert decode(f"subject\r\n{word}".encode(encoding), None, notes) == f"subject\n{word}"
    assert not notes


@given(
    st.lists(st.tuples(WORDS.filter(bool), WORDS), min_size=1, max_size=5),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_a_table_gives_back_what_the_csv_module_wrote(tmp_path, rows, delimiter, quoting):
    content = io.StringIO()
    writer = csv.writer(content, delimiter=delimiter, quoting=quoting)
    writer.writerows([["Title"], [], [" Subject", "FILE "], *rows])
    (path := tmp_path / "a.csv").write_bytes(content.getvalue().encode())
    table = read_table(path, lambda names: names == ["subject", "file"], "", None, [])
    assert [(row["subject"], row["file"]) for _, row in table] == rows


@given(st.binary(max_size=60))
def test_any_bytes_give_a_table_or_a_message(tmp_path, content):
    (path := tmp_path / "a.csv").write_bytes(b"subject,file\n" + content)
    try:
        table = read_table(path, lambda names: "file" in names, "", None, [])
    except InputError as error:
        assert str(path) in str(error)
    else:
        assert all(set(row) == {"subject", "file"} for _, row in table)
