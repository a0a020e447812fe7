"""What a test does when something outside the project is missing."""

import os

import pytest


def need(present, what):
    """Skips without `what`; in CI, where everything must be there, fails instead."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
