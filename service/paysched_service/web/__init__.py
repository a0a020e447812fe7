"""The dashboard and the HTML report. Both are drawn in the browser, by the scripts in `static/`."""

from paysched_service.web.dashboard import routes

__all__ = ["routes"]
