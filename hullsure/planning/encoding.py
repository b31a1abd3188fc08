"""The one encoding of tasks and results, so that every engine sees the same values.

It is JSON with Infinity and NaN. Floats come back exactly, and tuples come back as lists.
"""

import hashlib
from typing import Any

from pydantic_core import from_json, to_json


def encode(value: object) -> str:
    return to_json(value, inf_nan_mode="constants").decode()


def decode(text: str | bytes) -> Any:
    return from_json(text)


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
