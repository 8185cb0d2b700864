"""Text as people, Windows and spreadsheets save it: encodings, delimiters and numbers."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable
from pathlib import Path

from evokelet.core.errors import InputError
from evokelet.core.spelling import clean

DELIMITERS = ("\t", ";", ",", "|")
MISSING = {"", "n/a", "na", "nan", "null", "none", "#n/a", "-"}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Hangul; kana and the first level of kanji; the first level of hanzi. Each with its punctuation.
_EVERYDAY = {
    "cp949": rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
    "gbk": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
}
_RUSSIAN = re.compile(
    r"[«»№–—“”„…°µ\xa0]*(мкВ|[мн]В|кГц|[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+)?[»“”…\xa0]*"
)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_TIDY = str.maketrans("\u2212\u2013－．０１２３４５６７８９", "---.0123456789", "\u2019'\u200b")


def check_encoding(name: str) -> str:
    """Return the name of an encoding that the user gave, if there is one of that name."""
    try:
        return codecs.lookup(name).name
    except LookupError:
        raise InputError(
            f"`encoding` is '{name}', which is unknown. Try cp1251 or cp1252."
        ) from None


def code_page(raw: bytes, stated: str | None, notes: list[str]) -> str:
    """Choose UTF-8 or a code page. A guess is recorded in `notes`."""
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        if stated:
            return check_encoding(stated)
    else:
        return "utf-8"
    lenient = raw.decode("utf-8", "replace")
    east_asian = _east_asian_page(raw)
    if not east_asian and 3 * lenient.count("\ufffd") < len(re.findall(r"[^\0-\x7f]", lenient)):
        notes.append("Some bytes of the text are not UTF-8, and were read as \ufffd.")
        return "utf-8"
    # Russian words are made of high bytes throughout; Western ones hold one here and there.
    in_words = sum(map(len, re.findall(rb"[\xc0-\xff]{3,}|(?<![A-Za-z])[\xc0-\xff]{2}", raw)))
    among_latin = len(re.findall(rb"(?<=[a-z])[\xc0-\xff]|[\xc0-\xff](?=[a-z])", raw))
    guess = east_asian or ("cp1251" if in_words > among_latin else "cp1252")
    # µ and ° are the same in cp1251 and cp1252.
    if east_asian or re.search(rb"[\x80-\xaf\xb1-\xb4\xb6-\xff]", raw):
        notes.append(
            f"The text is not UTF-8 and was read as {guess}. If names look wrong, save it as "
            "UTF-8 or set `reading.encoding`."
        )
    return guess


def _east_asian_page(raw: bytes) -> str | None:
    """Return the Korean, Japanese or Chinese code page that fits, if one does.

    A sheet holds too few letters for charset-normalizer to rule out Russian and Western text, so
    it chooses among the pages in which the letters are everyday ones.
    """
    lines = re.findall(rb"(?m)^[^\r\n\x80-\xff]*[\x80-\xff][^\r\n]*", raw[:1_000_000])
    sample = b"\n".join(dict.fromkeys(lines[:500]))
    as_russian = re.findall(r"[^\0-\x7f]+", sample.decode("cp1251", "replace"))
    if all(_RUSSIAN.fullmatch(word) for word in as_russian):
        return None
    shares = {}
    for page, everyday in _EVERYDAY.items():
        try:
            letters = re.findall(r"[^\0-\x7f]", text := sample.decode(page))
        except UnicodeDecodeError:
            continue
        codes = [letter.encode(page) for letter in letters]
        # A Western apostrophe or accent and the letter after it can pass for one character.
        lone = re.findall(r"(?<![^\0-\x7f])[^\0-\x7f](?![^\0-\x7f])", text)
        doubtful = sum(letter.encode(page)[-1] < 0x80 for letter in lone)
        shares[page] = (sum(bool(re.fullmatch(everyday, c)) for c in codes) - doubtful) / len(codes)
    best = max([0.7, *shares.values()])
    fits = [page for page, share in shares.items() if share == best]
    if len(fits) < 2:
        return fits[0] if fits else None
    from charset_normalizer import from_bytes

    mess = {match.encoding: match.chaos for match in from_bytes(sample, cp_isolation=fits)}
    return min(fits, key=lambda page: mess.get(page, 1.0))


def decode(raw: bytes, stated: str | None, notes: list[str]) -> str:
    """Decode a whole file, with its line ends as newlines."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    head = raw[:4096]
    if encoding is None and head.count(0) > len(head) // 8:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    text = raw.decode(encoding or code_page(raw, stated, notes), errors="replace")
    return re.sub(r"\r+\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a\x00")


def heading(cell: str) -> str:
    """Return a column's name in lower case, with one underscore between its words."""
    return re.sub(r"[\W_]+", "_", clean(cell).casefold()).strip("_")


def keyword(cell: object) -> str:
    """Return a word from a fixed list in lower case, however it was typed."""
    return unicodedata.normalize("NFKC", clean(str(cell))).casefold().strip(". ")


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Tell whether these numbers use a decimal point or comma; None if some use each."""
    certain, seen = set(), set()
    for cell in cells:
        digits = "".join(cell.translate(_TIDY).split())
        if not re.fullmatch(r"[-+]?[\d.,]*[.,]\d+([eE][-+]?\d+)?", digits):
            continue
        mark = "," if digits.rfind(",") > digits.rfind(".") else "."
        if digits.count(mark) == 1:
            seen.add(mark)
            if not re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", digits):
                certain.add(mark)
    marks = certain or seen or {"."}
    return marks.pop() if len(marks) == 1 else None


def number(cell: str, decimal: str = ".") -> float | None:
    """Read a number, with or without thousands separators; None if the cell holds none."""
    digits = "".join(cell.translate(_TIDY).split())
    thousands = "," if decimal == "." else "."
    if thousands in digits:
        grouped = rf"[-+]?[1-9]\d{{0,2}}(\{thousands}\d{{3}})+(\{decimal}\d*)?"
        if not re.fullmatch(grouped, digits):
            return None
        digits = digits.replace(thousands, "")
    digits = digits.replace(decimal, ".")
    return float(digits) if _NUMBER.fullmatch(digits) else None


def split_rows(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    """Return each row that holds anything, with its line number and its cells trimmed."""
    if delimiter == " ":
        rows = list(enumerate((line.split() for line in text.split("\n")), start=1))
    else:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, row) for row in reader]
        except csv.Error:
            return []
    cleaned = [(line, [clean(cell) for cell in row]) for line, row in rows]
    return [(line, row) for line, row in cleaned if any(row)]


def read_table(
    path: Path,
    is_header: Callable[[list[str]], bool],
    wanted: str,
    encoding: str | None,
    notes: list[str],
) -> list[tuple[int, dict[str, str]]]:
    """Read a small text or .xlsx table into (line number, cells by `heading`).

    The header is the first row whose headings `is_header` accepts; rows above it are titles.
    `wanted` describes that row, for the message when there is none.
    """
    for rows in layouts_of(path, encoding, notes):
        for k, (_, row) in enumerate(rows):
            if is_header(names := [heading(cell) for cell in row]):
                return _by_heading(path, names, rows[k + 1 :])
    raise InputError(f"{path}: no header row was found. Add one with {wanted}.")


def layouts_of(
    path: Path, encoding: str | None, notes: list[str]
) -> list[list[tuple[int, list[str]]]]:
    """Return a file's rows as each delimiter splits them, or those of each sheet of a workbook."""
    raw = path.read_bytes()
    if raw.startswith(b"PK\x03\x04"):
        return _workbook_rows(path)
    text = decode(raw, encoding, notes)
    return [split_rows(text, delimiter) for delimiter in (*DELIMITERS, " ")]


def _by_heading(
    path: Path, names: list[str], rows: list[tuple[int, list[str]]]
) -> list[tuple[int, dict[str, str]]]:
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise InputError(f"{path}: the column '{twice[0]}' is there twice. Remove one.")
    table = []
    for line, row in rows:
        is_comment = row[0].startswith("#") and (row[0].startswith("# ") or not any(row[1:]))
        if is_comment or [heading(cell) for cell in row] == names:
            continue
        if any(row[len(names) :]):
            raise InputError(
                f"{path}, line {line}: there are {len(row)} cells under {len(names)} headings. "
                "Put quotes round a cell that holds the separator."
            )
        cells = row + [""] * len(names)
        table.append((line, {name: cell for name, cell in zip(names, cells, strict=False) if name}))
    return table


def _workbook_rows(path: Path) -> list[list[tuple[int, list[str]]]]:
    import openpyxl

    def shown(value: object, style: str) -> str:
        if isinstance(value, int | float) and value == int(value):
            # A subject typed as 007 may be stored as 7 with the format 000.
            return str(int(value)).zfill(len(style) if set(style) == {"0"} else 0)
        return "" if value is None else clean(str(value))

    try:
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=True)
    except Exception as error:
        raise InputError(f"{path}: not a readable .xlsx file ({error}). Save it as CSV.") from None
    sheets = (
        [(row[0].row, [shown(c.value, c.number_format) for c in row]) for row in sheet.iter_rows()]
        for sheet in book.worksheets
    )
    return [[(line, row) for line, row in rows if any(row)] for rows in sheets]
