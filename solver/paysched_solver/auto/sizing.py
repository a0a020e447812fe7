"""How long and how hot AUTO's cycles should be, from what it has learnt of the plan and of its own speed."""

from paysched_solver.auto import tuning
from paysched_solver.auto.elite import Elite
from paysched_solver.makespan.driver import rigid
from paysched_solver.tables.records import Tables


class Sizing:
    """The owner keeps `list_moves`, `rebuild_moves` and `waiting` up to date. They begin as guesses."""

    def __init__(self, tables: Tables, elite: Elite, seconds: float) -> None:
        self._elite = elite
        self.size = max(1, int((~tables.activities["ended"]).sum()))
        self.freedom = 1 - float(rigid(tables).mean())  # The share of activities that may stop or change mode.
        # The moves of each kind that a worker could make with the whole budget.
        self.list_moves, self.rebuild_moves = seconds * min(1.2e5, 4e7 / self.size), seconds * 1.2e5
        self.waiting = 0.15 * self.size  # Activities that wait for a resource.

    @property
    def is_crowded(self) -> bool:
        return self.waiting > tuning.CROWDED * self.size

    @property
    def contested(self) -> float:
        return max(4.0, self.waiting)

    @property
    def enough(self) -> float:
        """The moves past which a fresh cycle does more than a longer one."""
        rigid_moves = tuning.ENOUGH_EACH * self.size + tuning.ENOUGH_PAIRS * self.contested**2
        return rigid_moves * (1 + tuning.FREEDOM * self.freedom)

    @property
    def length(self) -> float:
        """Of a cycle with enough list moves, as a share of the budget."""
        return self.enough / (self.list_moves * self.list_share)

    @property
    def list_share(self) -> float:
        """Of a cycle."""
        few = self.list_moves > self.enough and not self.freedom
        usual = tuning.RIGID_LIST_SHARE if few else tuning.LIST_SHARE
        return float(self._elite.list_share(usual) * min(1.0, tuning.LIST_SIZE / self.size))

    def warmth(self, moves: float) -> float:
        """A phase with few moves starts colder, so as to keep more of its start."""
        return float(min(1.0, moves / self.enough) ** 0.3 * min(1.0, moves / (tuning.ENOUGH_EACH * self.size)))
