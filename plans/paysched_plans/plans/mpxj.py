"""MPP and P6 XML, converted by MPXJ into formats that are read here.

MPXJ is Java. It runs in a process of its own, so that a bad file cannot take the service's memory or hang it.
"""

import subprocess
import sys
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from paysched_plans.findings import refusal
from paysched_plans.plans.mpxj_child import NO_JAVA

_SECONDS = 120
_NEED = "MPP and P6 XML files need Java 11 or later"
_INSTEAD = "Or save the plan as Microsoft Project XML or as XER, which need nothing more."


@lru_cache(maxsize=1)
def convert(content: bytes, target: str) -> bytes:
    """The plan as "xml" (Microsoft Project's) or "xer". The last is kept, since an export reads its source again."""
    if not (find_spec("jpype") and find_spec("mpxj")):
        message = f"{_NEED} and the extra: pip install 'paysched[mpp]'. {_INSTEAD}"
        raise refusal("NEEDS_MPXJ", message)
    with TemporaryDirectory(prefix="paysched-") as folder:
        source, converted = Path(folder, "source"), Path(folder, f"converted.{target}")
        source.write_bytes(content)
        # With -P the script's own folder is not searched, where this module would be found instead of the package.
        command = [sys.executable, "-P", str(Path(__file__).with_name("mpxj_child.py")), str(source), str(converted)]
        try:
            child = subprocess.run(
                command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS, check=False
            )
        except subprocess.TimeoutExpired:
            raise refusal("BAD_FILE", f"MPXJ had not read the file after {_SECONDS} seconds. {_INSTEAD}") from None
        if child.returncode == NO_JAVA:
            message = f"{_NEED}. Install it (apt install default-jre-headless) or set JAVA_HOME. {_INSTEAD}"
            raise refusal("NEEDS_JAVA", message)
        if child.returncode:
            cause = child.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
            raise refusal("BAD_FILE", f"The file could not be read ({cause}). {_INSTEAD}")
        return converted.read_bytes()
