"""The measurements so far, kept on disk so that a study can be resumed."""

import json
from contextlib import suppress
from pathlib import Path

from paysched_service.study.design import Trial
from paysched_service.study.trial import Measurement


class Journal:
    """One JSON line a trial. A line that was cut short or damaged is passed over, and its trial is run again."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._measurements: dict[str, Measurement] = {}
        content = path.read_bytes() if path.exists() else b""
        self._line_is_open = bool(content) and not content.endswith(b"\n")
        for line in content.splitlines():
            with suppress(ValueError, TypeError, KeyError):
                record = json.loads(line)
                npv, bound = (None if record[name] is None else float(record[name]) for name in ("npv", "upper_bound"))
                self._measurements[record["trial"]] = Measurement(npv, bound, float(record["seconds"]))

    def __contains__(self, trial: Trial) -> bool:
        return trial.key in self._measurements

    def __getitem__(self, trial: Trial) -> Measurement:
        return self._measurements[trial.key]

    def add(self, trial: Trial, measurement: Measurement) -> None:
        with self._path.open("a", encoding="utf-8") as file:
            file.write("\n" * self._line_is_open + json.dumps({"trial": trial.key, **measurement._asdict()}) + "\n")
        self._line_is_open = False
        self._measurements[trial.key] = measurement
