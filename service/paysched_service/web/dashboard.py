"""Serves the dashboard's files. They hold nobody's data: the page gets that from the services, with its user's key."""

from pathlib import Path

from google.protobuf import json_format
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

STATIC = Path(__file__).with_name("static")

_HEADERS = {
    # Trusted types make the browser refuse to parse any string as markup.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    # Revalidating keeps a browser from mixing the scripts of two releases.
    "Cache-Control": "no-cache",
}


class _Files(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update(_HEADERS)
        if path.endswith(".js"):
            # Windows can have .js registered as plain text, which browsers refuse to run as a module.
            response.headers["Content-Type"] = "text/javascript; charset=utf-8"
        return response


def _page(_request: Request) -> Response:
    return FileResponse(STATIC / "index.html", headers=_HEADERS)


def _example(_request: Request) -> Response:
    from paysched_service.example import example_instance

    return Response(json_format.MessageToJson(example_instance()), headers=_HEADERS, media_type="application/json")


def routes() -> list[BaseRoute]:
    """The page at `/`, its scripts and styles, and the example project."""
    files = _Files(directory=STATIC, packages=[("paysched_plans.report", "static")])
    return [Route("/", _page), Route("/example.json", _example), Mount("/static", files)]
