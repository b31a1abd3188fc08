"""The dashboard's files. They hold no data, so they need no token; all that they ask the API for does."""

from importlib.resources import files

from fastapi import APIRouter, HTTPException, Response

router = APIRouter(include_in_schema=False)
_TYPES = {"index.html": "text/html", "dashboard.css": "text/css", "dashboard.js": "text/javascript"}
# A report that the dashboard opens is under this policy too, and has its style and pictures in itself.
_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


@router.get("/")
def dashboard() -> Response:
    return dashboard_file("index.html")


@router.get("/dashboard/{name}")
def dashboard_file(name: str) -> Response:
    if name not in _TYPES:
        raise HTTPException(404)
    content = files(__package__).joinpath("dashboard", name).read_bytes()
    return Response(content, media_type=_TYPES[name], headers=HEADERS)
