"""Who is asking, and so whose jobs they see."""

import hashlib
import hmac
from collections.abc import Sequence
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import SecretStr

from hullsure_api._loopback import is_loopback
from hullsure_scheduler.store.queue import Queue

_BEARER = HTTPBearer(auto_error=False, description="Needed if the service was started with tokens.")


class Tokens:
    def __init__(self, tokens: Sequence[tuple[str, SecretStr]]) -> None:
        self.required = bool(tokens)
        self._digests = [(owner, _digest(secret.get_secret_value())) for owner, secret in tokens]

    def owner(self, secret: str) -> str | None:
        """Digests have one length, and all are compared, so the time taken tells nothing."""
        given = _digest(secret)
        owners = [owner for owner, known in self._digests if hmac.compare_digest(given, known)]
        return owners[0] if owners else None


async def _queue(
    request: Request, bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]
) -> Queue:
    tokens: Tokens = request.app.state.tokens
    owner = None
    if not tokens.required:
        _refuse_web_pages(request)
    elif (owner := tokens.owner(bearer.credentials if bearer else "")) is None:
        problem = (
            "the token is not known" if bearer else "a token is needed, as `Authorization: Bearer SECRET`"
        )
        raise HTTPException(401, problem, {"WWW-Authenticate": "Bearer"})
    request.state.owner = owner
    return Queue(request.app.state.database, owner)


def _refuse_web_pages(request: Request) -> None:
    """A page in the user's browser can reach loopback, from its own origin or by a name that it rebinds."""
    host = request.headers.get("host", "localhost")
    try:
        local = is_loopback(urlsplit(f"//{host}").hostname or "")
    except ValueError:
        local = False
    if not local or request.headers.get("origin", f"http://{host}") != f"http://{host}":
        raise HTTPException(
            403, "without tokens, the service answers only to localhost, and to no other site's pages"
        )


def _digest(secret: str) -> bytes:
    return hashlib.sha256(secret.encode()).digest()


CallersQueue = Annotated[Queue, Depends(_queue)]
