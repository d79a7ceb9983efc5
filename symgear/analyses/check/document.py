"""Finds the claims in plain text, Markdown and LaTeX, each with its line."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

from symgear.base import limits
from symgear.base.errors import SymgearError
from symgear.base.names import quoted

_DISPLAYS = "equation|align|alignat|flalign|gather|multline|eqnarray|displaymath|dmath|math"
_MATH_OPENING = re.compile(
    rf"\\\\|\\\$|(\$\$|\$`|\$|\\\[|\\\(|```math|```+|`|\\begin\{{(?:{_DISPLAYS})\*?\}})"
)
_CLOSINGS = {r"\[": r"\]", r"\(": r"\)", "```math": "```", "$`": "`$"}
_RELATION = re.compile(r"=|≈|\\(approx|coloneqq|equiv)(?![a-zA-Z])")
_INEQUALITY = re.compile(r"[<>≤≥≠]|!=|\\([lg]eq?|[lg]t|neq?)(?![a-zA-Z])")
_MARKUP = re.compile(
    r"\\begin\{(alignat|alignedat|array)\*?\}\{[^{}]*\}|\\(begin|end|label|tag\*?)\{[^{}]*\}"
    r"|\\(nonumber|notag|boxed)(?![a-zA-Z])"
)
_ROW_END = re.compile(r"\\\\\*?(\[[-0-9.]+[a-z]{2}\])?")
_WORDS = "and|where|with|so|thus|hence|therefore|then|let|und|mit|also|wobei"
_SEPARATOR = re.compile(
    r"\\[,;:! ]|[(\[{]|[)\]}]|(?<=[0-9]),(?=[0-9])"
    rf"|([,;⇒⇔]|=>|&&|\\(?:q?quad|Rightarrow|Leftrightarrow|implies|iff)(?![a-zA-Z])"
    rf"|\\text\{{[ ,]*(?i:{_WORDS}|[,;]) *\}}|(?<![^\s,])(?i:{_WORDS})(?= +[^\s=*/+^-]))"
)
_PADDING = r"(?:[\s&~]|\\[,;:! ]|\\q?quad(?![a-z])|\{\})"
_LEADING = re.compile(rf"{_PADDING}*")
_REMARK = re.compile(r"\(?\\(text|mbox)|\|")
_OPERATOR = re.compile(r"[-+−–*/·×]|\\(cdot|times)")
_TRAILING = re.compile(
    rf"(?:(?:\s\s|\t|\\q?quad)\s*\((?:[0-9]+[.a-z]?)+\)|[.,;]"
    r"|(?<=[0-9\s,])(?:\\(?:mathrm|text)\{ ?)?(?:rpm|N·?m)\}?"
    rf"|{_PADDING})$"
)
_LABEL = re.compile(
    r"\s*(?:>\s+)*(?:(?:[*•]|[0-9]+[.)])\s+|\([0-9.]+\)\s\s+)?"
    r"(?:[^\W\d_](?:[^\W_]|[ .-]|'[^']*')*(?<! ):\s+)?"
)
_PROSE = re.compile(r"(?<![\w\\])(?:[^\W\d_]{2,},? +){2}[^\W\d_]{2,}(?!\w)")
_COMMENT = re.compile(r"^\s*(?:%|//|[=-]+\s*$).*|(?:^|\s)#.*")
_HIDDEN_IN_LATEX = re.compile(r"\\.|(%.*)")


@dataclass(frozen=True)
class Passage:
    line: int
    text: str
    skipped: str = ""
    """Why this is not judged, although it has the look of a claim."""

    @property
    def continues(self) -> bool:
        """It starts with an equals sign, and so goes on from the claim before it."""
        return bool(_RELATION.match(self.text))

    @property
    def without_leading_relation(self) -> str:
        """Blanked out, so that columns stay."""
        return _RELATION.sub(lambda found: _blank(found[0]), self.text, 1) if self.continues else self.text


def passages_of_file(text: str, suffix: str) -> list[Passage]:
    latex = suffix.lower() in (".tex", ".ltx") or r"\begin{document}" in text
    if latex:
        text = _HIDDEN_IN_LATEX.sub(lambda found: "" if found[1] else found[0], text)
        preamble, start, body = text.rpartition(r"\begin{document}")
        text = _blank(preamble + start) + body
    elif suffix.lower() in (".md", ".markdown"):
        text = _without_html_comments(re.sub(r"(?m)^( *)[-+] ", r"\1* ", text))
    else:
        text = "\n".join(_COMMENT.sub("", line) for line in text.split("\n"))
    found = _passages(text, only_math=latex)
    return [_marked(p) for p in found if _RELATION.search(p.text) or _INEQUALITY.search(p.text)]


def passages_of_claim(text: str) -> list[Passage]:
    """Nothing is skipped here: what cannot be read is an error."""
    if not _RELATION.search(text) and not _INEQUALITY.search(text):
        shown = quoted(text[: limits.NAME_LENGTH])
        raise SymgearError(f"{shown} is neither an equation nor a file. Write one such as i = n_in/n_out.")
    found = (
        p for p in _passages(text, only_math=False) if _RELATION.search(p.text) or _INEQUALITY.search(p.text)
    )
    return [Passage(1, passage.text) for passage in found] or [Passage(1, text)]


def _marked(passage: Passage) -> Passage:
    outside_indices = re.sub(r"_\{[^{}]*\}", "", passage.text)
    if passage.skipped or (_RELATION.search(passage.text) and not _INEQUALITY.search(outside_indices)):
        return passage
    return Passage(passage.line, passage.text, "only equations are checked")


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def _without_html_comments(text: str) -> str:
    return re.sub(r"(?s)<!--.*?(-->|\Z)", lambda found: _blank(found[0]), text)


def _passages(text: str, only_math: bool) -> list[Passage]:
    breaks = [found.start() for found in re.finditer("\n", text)]
    spans = list(_math_spans(text))
    found: list[Passage] = []
    outside, position = [], 0
    for start, body_start, body, end in spans:
        # The mark keeps what stands before and after a formula from being read as one.
        outside += [text[position:start], "\0" + _blank(text[start + 1 : end])]
        position = end
        for offset, row in _rows(body):
            found += _claims(bisect_right(breaks, body_start + offset - 1) + 1, row)
    if not (only_math and spans):
        found += _bare_lines("".join([*outside, text[position:]]))
    return sorted(found, key=lambda passage: passage.line)


def _math_spans(text: str) -> Iterator[tuple[int, int, str, int]]:
    """Where each starts, where its body starts, the body, and where it ends."""
    position, unclosed = 0, set()
    while found := _MATH_OPENING.search(text, position):
        position, opening = found.end(), found[1]
        if not opening or opening in unclosed or (opening.startswith("```") and opening != "```math"):
            continue
        closing = _CLOSINGS.get(opening, opening.replace(r"\begin", r"\end"))
        end = text.find(closing, position)
        if end < 0:
            unclosed.add(opening)
        elif len(opening) > 1 or "\n\n" not in text[position:end]:
            yield found.start(), position, text[position:end], end + len(closing)
            position = end + len(closing)


def _rows(body: str) -> list[tuple[int, str]]:
    """The rows of a display with their offsets. A formula that is broken across rows is joined."""
    body = _MARKUP.sub(lambda found: _blank(found[0]), body)
    rows: list[tuple[int, list[str]]] = []
    position = 0
    for end, after in [*(found.span() for found in _ROW_END.finditer(body)), (len(body), len(body))]:
        start = min(_after_padding(body, position), end)
        row, position = body[start:end].replace("\n", " "), after
        if rows and _is_remainder(row, rows[-1][1][-1]):
            rows[-1][1].append(row)
        elif row:
            rows.append((start, [row]))
    return [(start, " ".join(parts)) for start, parts in rows]


def _after_padding(text: str, position: int = 0) -> int:
    padding = _LEADING.match(text, position)
    return padding.end() if padding else position


def _is_remainder(row: str, before: str) -> bool:
    if _trimmed(before).endswith(("+", "-", "=", "*", "/", r"\cdot", r"\times")):
        return bool(row)
    relation = _RELATION.search(row)
    if relation is None:
        return bool(_OPERATOR.match(row) or row.startswith(r"\left."))
    # In an aligned display, a row's own equals sign has an & beside it.
    return bool(_OPERATOR.match(row)) and "&" in before and "&" not in row[: relation.end() + 2]


def _bare_lines(text: str) -> Iterator[Passage]:
    lines: list[tuple[int, list[str]]] = []
    for number, raw in enumerate(text.split("\n"), 1):
        line = _MARKUP.sub("", _COMMENT.sub("", raw))
        label = _LABEL.match(line[:300])
        line = line[label.end() if label else 0 :].strip()
        follows = lines and lines[-1][0] + len(lines[-1][1]) == number
        if follows and "\0" not in line and _is_remainder(line, lines[-1][1][-1]) and not _PROSE.search(line):
            lines[-1][1].append(line)
        elif _RELATION.search(line):
            lines.append((number, [line]))
    for number, parts in lines:
        for _, row in _rows(" ".join(parts)):
            for passage in _claims(number, row):
                prose = "\0" in passage.text or _PROSE.search(passage.text)
                shown = " ".join(passage.text.replace("\0", "…").split())
                yield Passage(number, shown, "read as prose") if prose else passage


def _claims(line: int, row: str) -> Iterator[Passage]:
    """Splits at commas and the like, but only where a new equation follows."""
    pieces: list[list[str]] = []
    for separator, piece in _split(row) if _RELATION.search(row) or _INEQUALITY.search(row) else ():
        is_new = (_RELATION.search(piece) or _INEQUALITY.search(piece)) and not _continues(separator, piece)
        if is_new or not pieces:
            pieces.append([piece])
        elif not (separator.startswith(("\\", "&&")) and _REMARK.match(piece, _after_padding(piece))):
            pieces[-1] += [separator if _trimmed(piece) else "", piece]
    for text in filter(None, (_trimmed("".join(piece)) for piece in pieces)):
        inner = _inside_brackets(text)
        yield from _claims(line, inner) if inner and len(text) < 2000 else [Passage(line, text)]


def _continues(separator: str, piece: str) -> bool:
    start = piece[_after_padding(piece) :]
    return "quad" in separator and bool(_RELATION.match(start) or start.startswith("+"))


def _split(row: str) -> Iterator[tuple[str, str]]:
    depth, position, separator = 0, 0, ""
    for found in _SEPARATOR.finditer(row):
        depth += (found[0] in "([{") - (found[0] in ")]}")
        if found[1] and not depth:
            yield separator, row[position : found.start()]
            position, separator = found.end(), found[1]
    yield separator, row[position:]


def _trimmed(text: str) -> str:
    text = text[_after_padding(text) :].rstrip()
    for _ in range(20):
        found = _TRAILING.search(text, max(len(text) - 24, 0))
        if found is None or text.endswith(r"\right."):
            break
        text = text[: found.start()]
    return text.removesuffix("\\").rstrip()


def _inside_brackets(text: str) -> str:
    """The content of a remark such as (w_1 = +1, w_2 = -1), or of a box around an equation."""
    found = re.fullmatch(r"(?:\\left)?[({](?![({]{3})(.*?)(?:\\right)?[)}]", text)
    depth = 0
    for letter in found[1] if found else "":
        depth += (letter in "([{") - (letter in ")]}")
        if depth < 0:
            return ""
    return found[1] if found and _RELATION.search(found[1]) else ""
