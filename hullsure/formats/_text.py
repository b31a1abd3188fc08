"""Read a user's file as text."""

import codecs
from pathlib import Path

from hullsure._errors import InvalidJobError
from hullsure._limits import Limit

# UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path) -> tuple[str, list[str]]:
    """The file's text, and a warning if its encoding had to be guessed."""
    allowed = Limit.FILE_BYTES.allowed()
    try:
        with path.open("rb") as stream:
            content = stream.read(allowed + 1)
    except OSError as error:
        raise InvalidJobError(f"cannot be read: {error.strerror}", file=str(path)) from None
    if len(content) > allowed:
        raise InvalidJobError(f"has {Limit.FILE_BYTES.refusal()}", file=str(path))

    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:2].count(0) == 1:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8"), []
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
    if encoding:
        raise InvalidJobError("is not valid text; save it as UTF-8", file=str(path), line=line)
    warning = (
        f"Line {line} of the job file is not UTF-8, so the file was read as Windows-1252. "
        "If a name looks wrong, save the file as UTF-8."
    )
    return content.decode("cp1252", errors="replace"), [warning]
