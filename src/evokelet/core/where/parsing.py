"""From the text of a `where` to its clauses.

either  = both {"or" both}
both    = clause {"and" clause}
clause  = "not" clause | "(" either ")" | term test
test    = sign term {sign term} | ["not"] "in" list | "is" ["not"] "missing"
term    = column | `column` | number | "text" | true | false
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NoReturn

from evokelet.core.errors import InputError

SIGNS = ("==", "!=", "<", "<=", ">", ">=")
DEEPEST = 30

_TOKEN = re.compile(
    r"""(?P<text>"[^"]*"|'[^']*')|(?P<quoted>`[^`]+`)"""
    r"|(?P<number>[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?(?![\w.]))"
    r"|(?P<word>[^\W\d][\w.]*)|(?P<other>[<>=!]=|\w[\w.]*|\S)"
)
_WORDS = ("and", "or", "not", "in", "is", "missing")
_NO_VALUE = ("none", "null", "nan", "na")
_HINTS = {
    "=": "Write `==`",
    "&": "Write `and`",
    "|": "Write `or`",
    "~": "Write `not`",
    "!": "Write `not`, or `!=`",
    **dict.fromkeys("\"'`", "Close the quotation"),
    **dict.fromkeys("“”‘’", "Use straight quotation marks"),
}


@dataclass(frozen=True)
class Column:
    """A column, by its name."""

    name: str


Term = Column | float | str


@dataclass(frozen=True)
class Clause:
    """`and`, `or` or `not` of its `parts`; or a sign, `in` or `missing` of its `terms`."""

    kind: str
    text: str
    parts: tuple["Clause", ...] = ()
    terms: tuple[Term, ...] = ()

    def comparisons(self) -> Iterator["Clause"]:
        """Yield the clauses that have no parts."""
        if self.terms:
            yield self
        for part in self.parts:
            yield from part.comparisons()

    @property
    def columns(self) -> list[str]:
        """The columns that it names."""
        terms = (term for clause in self.comparisons() for term in clause.terms)
        return list(dict.fromkeys(term.name for term in terms if isinstance(term, Column)))


@cache
def parse(text: str) -> Clause:
    """Read a `where`. An error's message goes on from the setting's name."""
    reader = _Reader(text)
    clause = reader.joined("or", 0)
    if reader.left:
        reader.refuse("`and`, `or` or the end")
    return clause


class _Reader:
    def __init__(self, text: str) -> None:
        self.text, self.left, self.end = text, list(_TOKEN.finditer(text))[::-1], 0

    def joined(self, word: str, depth: int) -> Clause:
        start, parts = self.end, list[Clause]()
        while not parts or self.take(word):
            parts.append(self.joined("and", depth) if word == "or" else self.clause(depth))
        return Clause(word, self.since(start), tuple(parts)) if parts[1:] else parts[0]

    def clause(self, depth: int) -> Clause:
        start = self.end
        if depth > DEEPEST:
            raise InputError(f"is nested more than {DEEPEST} deep. Write it more simply.")
        if self.take("not"):
            inner = self.clause(depth + 1)
            return Clause("not", self.since(start), (inner,))
        if self.take("("):
            inner = self.joined("or", depth + 1)
            self.expect(")")
            return inner
        left, terms = self.term(), list[Term]()
        is_missing, is_negated = self.take("is"), self.take("not")
        if is_missing:
            kind = self.expect("missing")
        elif kind := self.expect("in") if is_negated else self.take("in"):
            terms = self.listed()
        else:
            return self.chain(left, start)
        test = self.test(kind, start, left, *terms)
        return Clause("not", test.text, (test,)) if is_negated else test

    def chain(self, left: Term, start: int) -> Clause:
        parts = []
        while sign := self.take(*SIGNS):
            parts.append(self.test(sign, start, left, left := self.term()))
        if not parts:
            self.refuse("a comparison such as `== 1`", "Put a name with spaces in backticks")
        return Clause("and", self.since(start), tuple(parts)) if parts[1:] else parts[0]

    def test(self, kind: str, start: int, *terms: Term) -> Clause:
        text = self.since(start)
        if not any(isinstance(term, Column) for term in terms):
            raise InputError(f"names no column in `{text}`. Write a column's name without quotes.")
        if kind in SIGNS[2:] and any(isinstance(term, str) for term in terms):
            raise InputError(f"orders text in `{text}`. Write a number without quotes.")
        return Clause(kind, text, terms=terms)

    def listed(self) -> list[Term]:
        close, terms = {"[": "]", "(": ")"}[self.expect("[", "(")], [self.term()]
        while self.take(","):
            terms.append(self.term())
        self.expect(close)
        return terms

    def term(self) -> Term:
        kind, token = (self.left[-1].lastgroup, self.left[-1][0]) if self.left else ("other", "")
        if kind == "other" or token.lower() in _WORDS:
            self.refuse("a column, a number or quoted text")
        if token.lower() in _NO_VALUE:
            self.refuse("a value", "For trials that have none, write `COLUMN is missing`")
        self.end = self.left.pop().end()
        if kind == "word":
            return {"true": 1.0, "false": 0.0}.get(token.lower(), Column(token))
        if kind == "number":
            return float(token)
        return Column(token[1:-1]) if kind == "quoted" else token[1:-1]

    def take(self, *tokens: str) -> str:
        if not self.left or (token := self.left[-1][0].lower()) not in tokens:
            return ""
        self.end = self.left.pop().end()
        return token

    def expect(self, *tokens: str) -> str:
        return self.take(*tokens) or self.refuse(f"`{tokens[0]}`")

    def since(self, start: int) -> str:
        return self.text[start : self.end].strip()

    def refuse(self, wanted: str, hint: str = "") -> NoReturn:
        token = self.left[-1][0] if self.left else ""
        hint = _HINTS.get(token, hint if token[:1].isalpha() else "")
        place = f"after `{self.since(0)}`" if self.end else "at its start"
        found = f"has {token!r}" if token else "ends"
        raise InputError(f"needs {wanted} {place}, but {found}.{f' {hint}.' * bool(hint)}")
