"""Runs the Locust test against a server of its own. Arguments go to Locust: `--users 100 --run-time 5m`."""

import subprocess
import sys
import tempfile

from tests.support.server import start_server
from tests.support.shared import ROOT


def locust_command(address, *arguments):
    defaults = ["--headless", "--only-summary", "--users", "30", "--spawn-rate", "10", "--run-time", "30s"]
    locustfile = ROOT / "deploy/load/locustfile.py"
    return [sys.executable, "-m", "locust", "--locustfile", locustfile, "--host", address, *defaults, *arguments]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, start_server(folder) as server:
        sys.exit(subprocess.run(locust_command(server.address, *sys.argv[1:]), check=False).returncode)
