"""The web console's files. They hold no data, so they need no key."""

from functools import cache
from pathlib import Path

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from api.problems import Problem

FOLDER = Path(__file__).parents[1] / "console"
MEDIA_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
# With trusted types, the browser itself refuses to turn a string into markup.
CONSOLE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)
FRAME = "frame.html"
# A report runs its own scripts, so it gets an origin of its own, with no key and no network.
FRAME_POLICY = (
    "sandbox allow-scripts; default-src 'none'; script-src 'unsafe-inline'; "
    "style-src 'unsafe-inline'; img-src data: blob:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'self'"
)

router = APIRouter(include_in_schema=False)


@router.get("/")
@router.get("/console")
async def open_console() -> Response:
    # Relative, since behind a proxy the gateway does not know its own address.
    return RedirectResponse("console/")


@router.get("/console/{file:path}")
def read_console_file(file: str) -> Response:
    path = _files().get(file or "index.html")
    if path is None:
        raise Problem(404, "The console has no such file. It begins at /console/.")
    headers = {
        "Content-Security-Policy": FRAME_POLICY if file == FRAME else CONSOLE_POLICY,
        "Referrer-Policy": "no-referrer",
    }
    return Response(path.read_bytes(), headers=headers, media_type=MEDIA_TYPES[path.suffix])


@cache
def _files() -> dict[str, Path]:
    """A caller's text is only ever looked up here, and never joined to a path."""
    paths = (path for path in FOLDER.rglob("*") if path.suffix in MEDIA_TYPES)
    return {path.relative_to(FOLDER).as_posix(): path for path in paths}
