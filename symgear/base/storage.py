"""Reads text however it was saved, and writes files whole or not at all."""

import codecs
import os
import re
import shutil
import unicodedata
from collections.abc import Mapping
from pathlib import Path

from symgear.base import limits
from symgear.base.errors import SymgearError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path) -> str:
    """The file's text with "\\n" line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise SymgearError(f"{path}: cannot read it: {error.strerror}. Check the path.") from None
    if len(data) > limits.FILE_BYTES:
        raise SymgearError(f"{path}: a file may have at most {limits.FILE_BYTES} bytes. Is it the right one?")
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252" and not _looks_western(data):
            break
        if "\0" not in text:
            return unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")
    strange = re.search(rb"[\x80-\xff]", data)
    if strange is None or 0 in data:
        raise SymgearError(f"{path}: this is not a text file. Save it as plain text in UTF-8.")
    line = data.count(b"\n", 0, strange.start()) + 1
    raise SymgearError(f"{path}:{line}: this is neither UTF-8 nor Windows-1252. Save the file as UTF-8.")


def _looks_western(data: bytes) -> bool:
    """Other code pages have long runs of high bytes, and damaged UTF-8 still has its pairs."""
    runs = re.findall(rb"[\x80-\xff]{4,}", data)
    return not re.search(rb"[\xc2\xc3][\x80-\xbf]", data) and all(len(set(run)) < 3 for run in runs)


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    if 0 in data:
        # UTF-16 without a mark: the high byte of most characters is zero.
        return ("utf-16-be",) if data[::2].count(0) > data[1::2].count(0) else ("utf-16-le",)
    return ("utf-8", "cp1252")


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Writes every file beside its target first, so that a failure leaves the old ones as they were."""
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
        for path, content in contents.items():
            target = path.resolve()
            if target.exists() and not target.is_file():
                raise SymgearError(f"{path}: this is not a regular file. Choose another name.")
            target.parent.mkdir(parents=True, exist_ok=True)
            draft = drafts[target] = target.with_name(f".symgear-{os.getpid()}-{len(drafts)}.tmp")
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            if target.exists():
                shutil.copymode(target, draft)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise SymgearError(f"{path}: cannot write it: {error.strerror}. Choose another place.") from None
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()
