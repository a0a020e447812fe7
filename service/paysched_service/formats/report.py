"""The HTML report as an export format."""

from paysched.v1.plan_service_pb2 import ExportPlanRequest
from paysched_service.formats.findings import Warnings
from paysched_service.web.report import render_report


def write_report(request: ExportPlanRequest, _warnings: Warnings) -> bytes:
    return render_report(request.instance, request.result).encode()
