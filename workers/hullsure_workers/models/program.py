"""A model that is an outside program: fill in its templates, run it in an empty folder, read its answer."""

import codecs
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hullsure.errors import quoted

_PLACEHOLDER = re.compile(rb"\{\{\s*(?P<name>[^\s{}:]+)\s*(?::(?P<format>[^{}]*?)\s*)?\}\}")
# Fortran writes 1.5D+03, and drops the letter from an exponent of three digits.
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[eEdD]([-+]?\d+)|([-+]\d{3}))?", re.ASCII)
_WHOLE_NUMBER = re.compile(r"-?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?", re.ASCII)


class ProgramError(Exception):
    pass


class Program:
    def __init__(self, model: Mapping[str, Any], prefix: str) -> None:
        self._model, self._prefix = model, prefix
        # As bytes, so that whatever encoding and line ends the program wants are kept.
        self._templates = {name: Path(file).read_bytes() for name, file in model["templates"].items()}
        self._command = [part.encode() for part in model["command"]]
        texts = [*self._templates.values(), *self._command]
        self.inputs = {match["name"].decode() for text in texts for match in _PLACEHOLDER.finditer(text)}

    def __call__(self, **inputs: float) -> float:
        def filled(text: bytes) -> bytes:
            return _PLACEHOLDER.sub(
                lambda match: _written(inputs[match["name"].decode()], (match["format"] or b"").decode()),
                text,
            )

        with tempfile.TemporaryDirectory(prefix=self._prefix, ignore_cleanup_errors=True) as folder:
            for file in self._model["files"]:
                shutil.copy(file, folder)
            for name, template in self._templates.items():
                Path(folder, name).write_bytes(filled(template))
            try:
                run = subprocess.run(
                    list(map(filled, self._command)),
                    cwd=folder,
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                )
            except OSError as error:
                raise ProgramError(f"the program cannot be started: {error.strerror}") from None
            if run.returncode:
                words = _last_line((run.stderr or run.stdout).decode(errors="replace"))
                raise ProgramError(f"the program exited with status {run.returncode}: {words[:200]}")
            output = Path(folder, self._model["output_file"] or "")
            if self._model["output_file"] and not output.is_file():
                raise ProgramError(f"the program wrote no {self._model['output_file']}")
            return self._answer(output.read_bytes() if self._model["output_file"] else run.stdout)

    def _answer(self, output: bytes) -> float:
        encoding = "utf-16" if output.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
        text = "\n".join(output.decode(encoding, errors="replace").splitlines())
        if pattern := self._model["output_pattern"]:
            text = _matched(pattern, text)
        if not (number := _NUMBER.fullmatch(_last_line(text))):
            raise ProgramError(f"the program's answer, {quoted(_last_line(text))}, is not a number")
        return float(f"{number[1]}e{number[2] or number[3] or 0}")


def _matched(pattern: str, text: str) -> str:
    if not (matches := [match for match in re.finditer(pattern, text, re.MULTILINE) if match[1]]):
        raise ProgramError("nothing in the program's output matches output_pattern")
    start, end = matches[-1].span(1)
    # A pattern such as ([0-9.]+) would quietly drop a sign or an exponent.
    for number in _WHOLE_NUMBER.finditer(text, text.rfind("\n", 0, start) + 1):
        if number.start() >= end:
            break
        if number.end() > start and not start <= number.start() < number.end() <= end:
            raise ProgramError(f"output_pattern takes only {quoted(text[start:end])} of {quoted(number[0])}")
    return text[start:end]


def _written(value: float, specification: str) -> bytes:
    text = format(value, specification)
    # In a deck of fixed columns, a number that is too wide would be read as two other numbers.
    width = re.match(r"[<>^ +-]*(\d*)", specification)
    if width and width[1] and len(text) > int(width[1]):
        raise ProgramError(f"{text} does not fit the format {specification}")
    return text.encode()


def _last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2].strip()
