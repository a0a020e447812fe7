"""The report: the dashboard's result view, with its scripts, styles and data in one file that works offline."""

import hashlib
import posixpath
import re
from pathlib import Path
from urllib.parse import quote

import jinja2
from google.protobuf import json_format

from paysched.v1.advice_pb2 import Advice
from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import ExportPlanRequest
from paysched.v1.result_pb2 import Result
from paysched_plans.findings import Warnings

_ENTRY = "js/report.js"
_STYLES = ["base", "parts", "charts", "result", "gantt", "advice", "print"]
_IMPORT = re.compile(r'(?<= from ")\.[^"]+(?=";$)', re.MULTILINE)


def write_report(request: ExportPlanRequest, _warnings: Warnings) -> bytes:
    result = request.result if request.HasField("result") else None
    return render_report(request.instance, result, request.advice if request.HasField("advice") else None).encode()


def render_report(instance: Instance, result: Result | None, advice: Advice | None = None) -> str:
    """One HTML page that shows `result` and `advice`. It loads nothing, and the same input gives the same text."""
    parts = {"instance": instance, "result": result, "advice": advice}
    data = {name: json_format.MessageToDict(part) for name, part in parts.items() if part is not None}
    modules: dict[str, str] = {}
    _embed(_ENTRY, modules)
    templates = jinja2.Environment(loader=jinja2.PackageLoader(__package__, "."), autoescape=True)
    return templates.get_template("report.html.jinja").render(
        title=instance.name or "Project schedule",
        data=data,
        entry=_ENTRY,
        modules=modules,
        styles="".join(_read(f"css/{name}.css") for name in _STYLES),
        # A digest of the data is a nonce that the data cannot contain.
        nonce=hashlib.sha256(instance.SerializeToString(deterministic=True)).hexdigest(),
    )


def _read(name: str) -> str:
    return (Path(__file__).with_name("static") / name).read_text(encoding="utf-8")


def _embed(name: str, modules: dict[str, str]) -> None:
    """Adds a script and all that it imports to an import map, as data URLs.

    A data URL has no folder, so relative imports are rewritten to the map's keys.
    """

    def resolve(match: re.Match[str]) -> str:
        imported = posixpath.normpath(posixpath.join(posixpath.dirname(name), match[0]))
        if imported not in modules:
            _embed(imported, modules)
        return imported

    source = _IMPORT.sub(resolve, _read(name))
    modules[name] = "data:text/javascript;charset=utf-8," + quote(source, safe=" !$()*+,/:;=@[]`{|}")
