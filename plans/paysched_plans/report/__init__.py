"""The HTML report. The dashboard draws a result with the same scripts and styles, which are in `static/`."""
