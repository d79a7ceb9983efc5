"""Users' text as ASCII identifiers and as comments that can do nothing, in every language."""

import keyword
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable

from symgear.base.names import Namer

_LONGEST = 40
_LONGEST_PREFIX = 24
_WORDS = """
    alignas alignof and_eq asm auto bitand bitor bool case catch char char16_t char32_t char8_t co_await
    co_return co_yield compl complex concept const const_cast consteval constexpr constinit decltype default
    delete do double dynamic_cast enum errno explicit export extern false float friend goto i386 imaginary
    inline int l linux long mutable namespace new noexcept noreturn not_eq nullptr offsetof operator or_eq
    private protected public register reinterpret_cast requires restrict self short signed sizeof static
    static_assert static_cast stderr stdin stdout struct switch template this thread_local throw true typedef
    typeid typename typeof union unix unsigned using virtual void volatile wchar_t xor xor_eq
    blend cal directed fits guess keep magnitude positive_part result sign state status
"""
RESERVED = frozenset((*keyword.kwlist, *_WORDS.split()))
_SPELLINGS = str.maketrans(
    {
        "ä": "ae",
        "ö": "oe",
        "ü": "ue",
        "Ä": "Ae",
        "Ö": "Oe",
        "Ü": "Ue",
        "ß": "ss",
        "·": " ",
        "–": "-",
        "−": "-",
    }
)


def _ascii(text: str) -> str:
    return "".join(map(_spelled, unicodedata.normalize("NFKD", text.translate(_SPELLINGS))))


def _spelled(letter: str) -> str:
    if letter.isascii() or unicodedata.combining(letter):
        return letter * letter.isascii()
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    return f"u{ord(letter):04x}" if letter.isalnum() else " "


def plain_name(text: str) -> str:
    """Letters, digits and single underscores between them. It may start with a digit."""
    return "_".join(re.findall("[A-Za-z0-9]+", _ascii(text)))[:_LONGEST].rstrip("_") or "unnamed"


def field_name(text: str) -> str:
    """A name that stands alone. One in capitals could be a macro of the user's headers."""
    name = plain_name(text)
    return f"par_{name}" if name in RESERVED or name.isupper() or name[0].isdigit() else name


def distinct(names: Iterable[str], spell: Callable[[str], str], taken: Iterable[str] = ()) -> dict[str, str]:
    """A different identifier for each name. Names that need no change have the first choice."""
    wanted = {name: spell(name) for name in names}
    namer = Namer(taken)
    chosen = {name: namer.fresh(wanted[name]) for name in sorted(wanted, key=lambda n: plain_name(n) != n)}
    return {name: chosen[name] for name in wanted}


def default_prefix(title: str) -> str:
    name = plain_name(title).lower()
    if len(name) > _LONGEST_PREFIX:
        name = name[: _LONGEST_PREFIX + 1].rpartition("_")[0] or name[:_LONGEST_PREFIX]
    return name if is_prefix(name) else f"gearbox_{name}"


def is_prefix(name: str) -> bool:
    """It also names the files, which must not hide a standard header or module."""
    hidden = name in sys.stdlib_module_names or name in ("numpy", "limits", "stdbool", "stddef", "stdint")
    valid = re.fullmatch("[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*", name) and len(name) <= _LONGEST
    return bool(valid) and not hidden and name not in RESERVED


def inert(text: str) -> str:
    """One line of ASCII that cannot end a comment or docstring, continue a line or form a trigraph."""
    line = re.sub(r"[^ -~]|[\\#?]", " ", _ascii(text)).replace('"', "'")
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=[*/])", " ", line).rstrip()
