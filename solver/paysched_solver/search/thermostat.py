"""Sets an annealing's temperature by its effect.

Projects differ by orders of magnitude in what a move can lose, so the schedule is one of acceptance rates: the share
of losing moves taken falls geometrically, and the temperature follows.
"""

from paysched_solver.kernels.best import Best

_ENOUGH_TAKEN = 10  # To judge a rate by.


class Thermostat:
    def __init__(self, best: Best, temperature: float) -> None:
        self.temperature = temperature
        self._tally = best.tally[0]
        self._limits = temperature * 1e-9, temperature * 1e9
        self._losses = self._taken = 0

    def start(self) -> None:
        """Forgets the moves that were made under another thermostat."""
        self._losses, self._taken = int(self._tally["losses"]), int(self._tally["losses_taken"])

    def aim_at(self, rate: float) -> None:
        expected = rate * (self._tally["losses"] - self._losses)
        taken = self._tally["losses_taken"] - self._taken
        if max(expected, taken) >= _ENOUGH_TAKEN:
            error = min(max((expected + 1) / (taken + 1), 0.1), 10.0)
            # Small errors are mostly chance, and are followed only gently.
            change = error ** (0.15 if 0.5 < error < 2 else 0.4)
            self.temperature = float(min(max(self.temperature * change, self._limits[0]), self._limits[1]))
            self.start()
