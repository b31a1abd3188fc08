"""Read a user's file as text, and a word of it as a value."""

import codecs
import re
from pathlib import Path
from typing import Any

from hullsure.errors import InvalidJobError
from hullsure.limits import Limit

# UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
# Digits after a leading zero stay text: a node called 01 is not the node called 1.
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,40})")
_DECIMAL = re.compile(r"[-+]?(([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)")


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return within_limit(stream.read(Limit.FILE_BYTES.allowed() + 1), str(path))
    except OSError as error:
        raise InvalidJobError(f"cannot be read: {error.strerror}", file=str(path)) from None


def within_limit(content: bytes, file: str) -> bytes:
    if len(content) > Limit.FILE_BYTES.allowed():
        raise InvalidJobError(f"has {Limit.FILE_BYTES.refusal()}", file=file)
    return content


def decode_text(content: bytes, file: str, *, called: str) -> tuple[str, list[str]]:
    """The text, and a warning if its encoding had to be guessed. `called` names the file in the warning."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:2].count(0) == 1:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8"), []
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
    if encoding:
        raise InvalidJobError("is not valid text; save it as UTF-8", file=file, line=line)
    warning = (
        f"Line {line} of {called} is not UTF-8, so the file was read as Windows-1252. "
        "If a name looks wrong, save the file as UTF-8."
    )
    return content.decode("cp1252", errors="replace"), [warning]


def plain_value(text: str) -> Any:
    number = text.replace("\N{MINUS SIGN}", "-")
    if _INTEGER.fullmatch(number):
        return int(number)
    if _DECIMAL.fullmatch(number):
        return float(number)
    return _WORDS.get(text.lower(), text)
