"""The baseline, as what a schedule's steps are measured from."""

from functools import cached_property

import numpy as np

from paysched_solver.compiled.arrays import Ints, Records
from paysched_solver.decisions.effort import Effort
from paysched_solver.decisions.limits import rounding_of
from paysched_solver.decisions.shapes import NO_RUNS, Placements, Shapes, pauses_of
from paysched_solver.decisions.trials import Trials
from paysched_solver.schedule.genes import new_genes
from paysched_solver.schedule.layout import Layout
from paysched_solver.search.starts import prioritise
from paysched_solver.tables.records import DONE, Tables

# The kinds of step, as bits.
CREW, PAUSE, HOLD_BACK, BRING_FORWARD = 1, 2, 4, 8


def order_by(tables: Tables, starts: Records) -> Ints:
    """The activities by their starts, as far as the links allow."""
    genes = new_genes(tables)
    prioritise(tables, genes, starts)
    return genes.order


class Reference:
    """With the shapes and the trials that all the work on one result shares."""

    def __init__(self, tables: Tables, baseline: Layout, effort: Effort) -> None:
        self.tables, self.shapes = tables, Shapes(tables)
        self.placements = self.shapes.read(baseline)
        self.forced = np.zeros(len(tables.activities), np.int32)  # Kinds of step that every legal schedule has.
        self._mend_shapes()
        self.order = order_by(tables, baseline.spans["start"])
        self.trials = Trials(tables, self.shapes, self.order, effort)
        # The verdict is that of no steps at all: the baseline, with work pushed later where it breaks a rule.
        self.verdict, earliest = self.trials.probe(self.placements, np.zeros_like(self.order))
        self.waits = earliest < self.placements.positions  # Nothing explains why it starts so late.
        self.rounding = rounding_of(tables.contract.price, self.verdict.npv)

    @cached_property
    def overdraft_trials(self) -> Trials:
        return self.trials.for_overdrafts()

    def floors(self, placements: Placements) -> Placements:
        """What each activity wants when it has no step. One that nothing holds back in the baseline may be sooner."""
        shapes, positions = self.placements
        return Placements(shapes, np.where(self.waits, positions, np.minimum(positions, placements.positions)))

    def _mend_shapes(self) -> None:
        """A shape that the activity's rules do not allow is replaced by one run, in the mode that does the most."""
        activities, shapes = self.tables.activities, self.placements.shapes
        doubtful = (shapes >= self.shapes.first_mixed) | ((shapes == NO_RUNS) & (activities["fewest_days"] > 0))
        rules = activities[["continuous", "single_mode", "min_run_days", "work_left", "first_mode"]][doubtful].tolist()
        shares = self.tables.modes["share"].tolist()
        for index, (continuous, single_mode, min_run_days, work_left, fastest) in zip(
            np.flatnonzero(doubtful).tolist(), rules, strict=True
        ):
            runs = self.shapes.runs(int(shapes[index]))
            mixed = len({mode for _, _, mode in runs}) > 1
            faults = CREW * (not runs or (mixed and single_mode)) | PAUSE * bool(continuous and pauses_of(runs))
            if min_run_days and len(runs) > 1 and min(days for _, days, _ in runs) < min_run_days:
                faults |= CREW if mixed else PAUSE
            undone = work_left - sum(days * shares[mode] for _, days, mode in runs)
            if faults or not undone <= DONE < undone + shares[runs[-1][2]]:
                main = max(runs, key=lambda run: run[1])[2] if runs else fastest
                shapes[index], self.forced[index] = 1 + main, faults
