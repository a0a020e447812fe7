"""The dashboard. It is drawn in the browser, by the scripts in `static/` and those of `paysched_plans.report`."""

from paysched_service.web.dashboard import routes

__all__ = ["routes"]
