"""Read a request's body as JSON, within the limit and with no key given twice."""

import json
from collections import Counter
from typing import Any

from fastapi import HTTPException, Request

from hullsure.errors import InvalidJobError, quoted
from hullsure.limits import Limit


async def read_body(request: Request) -> bytes:
    allowed, body = Limit.BODY_BYTES.allowed(), bytearray()
    too_large = HTTPException(413, f"the body has {Limit.BODY_BYTES.refusal()}")
    if int(request.headers.get("content-length", 0)) > allowed:
        raise too_large
    async for chunk in request.stream():
        body += chunk
        if len(body) > allowed:
            raise too_large
    return bytes(body)


def parse_json(body: bytes) -> Any:
    try:
        return json.loads(body, object_pairs_hook=_without_duplicates)
    except InvalidJobError:
        raise
    except RecursionError:
        raise InvalidJobError(f"the body has {Limit.NESTING.refusal()}") from None
    except ValueError as error:
        raise InvalidJobError(f"the body is not valid JSON: {error}") from None


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InvalidJobError(f"duplicate key {quoted(key)}")
    return mapping
