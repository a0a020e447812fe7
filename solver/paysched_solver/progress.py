"""Numbers progress events, and throttles them."""

import math
from collections.abc import Callable

from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.settings_pb2 import Settings

_DEFAULT_INTERVAL = 0.1


class Reporter:
    def __init__(
        self, settings: Settings, on_progress: Callable[[ProgressEvent], None] | None, price: float = 0.0
    ) -> None:
        self._price = price
        given = settings.HasField("progress_interval_seconds")
        self._interval = settings.progress_interval_seconds if given else _DEFAULT_INTERVAL
        self._on_progress = on_progress
        self._sent_at = -math.inf
        self._number = 0

    @property
    def wants_every_step(self) -> bool:
        return self._on_progress is not None and self._interval == 0

    def is_due(self, elapsed: float) -> bool:
        return self._on_progress is not None and elapsed - self._sent_at >= self._interval

    def send(self, event: ProgressEvent) -> None:
        if self._on_progress is not None:
            self._number += 1
            event.number, self._sent_at = self._number, event.elapsed_seconds
            event.price = self._price
            self._on_progress(event)
