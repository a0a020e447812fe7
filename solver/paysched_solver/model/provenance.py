"""Makes a result say what its gain rests on."""

from itertools import takewhile

from paysched.v1.finding_pb2 import Finding
from paysched.v1.gain_pb2 import BASELINE_SOURCE_ADJUSTED, Gain
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.result_pb2 import Result
from paysched_solver.model.evaluation import npv_of
from paysched_solver.model.plain import AnyInstance, plain_instance
from paysched_solver.model.waiting import with_waits
from paysched_solver.model.wording import HALF_A_CENT, first_few
from paysched_solver.model.work import points_of


def qualify_gain(instance: AnyInstance, result: Result, provenance: Provenance) -> None:
    """Takes a result whose gain is measured against the baseline that came with the provenance."""
    gain, plain = result.gain, plain_instance(instance)
    if provenance.baseline_adjusted:
        gain.baseline_source = BASELINE_SOURCE_ADJUSTED
    if gain.npv > 0 and result.evaluation.legal and _closed_gaps(gain, provenance):
        gaps = set(provenance.gap_activity_ids)
        entries = [entry for entry in gain.baseline_schedule.activities[:] if entry.activity_id in gaps]
        starts = {entry.activity_id: points_of(entry)[0] for entry in entries}
        loss = result.evaluation.npv - npv_of(plain, with_waits(plain, result.schedule, starts))
        gain.npv_from_gaps = min(max(loss, 0), gain.npv)


def add_caveats(result: Result, provenance: Provenance) -> None:
    """Puts the caveats before the result's own warnings. One joins the headlines if gaps give most of the gain."""
    caveats, gain = list(provenance.caveats), result.gain
    if gain.npv_from_gaps > max(gain.npv / 2, HALF_A_CENT):
        share = gain.npv_from_gaps / gain.npv
        message = (
            f"{'All' if share > 0.995 else f'{share:.0%}'} of the gain comes from closing gaps: starting work sooner "
            "than the plan does, where no link, date or resource limit says why it waits. "
            "If it waits for a reason, set the term keep_gaps to yes."
        )
        headlines = len(list(takewhile(lambda caveat: caveat.headline, caveats)))
        closed = _closed_gaps(gain, provenance)
        doubt = Finding(
            code="GAIN_FROM_GAPS", field=first_few(closed), message=message, count=len(closed), headline=True
        )
        caveats.insert(headlines, doubt)
    warnings = [*caveats, *result.warnings]
    result.ClearField("warnings")
    result.warnings.extend(warnings)


def _closed_gaps(gain: Gain, provenance: Provenance) -> list[str]:
    """The activities with a gap that now start sooner."""
    sooner = {change.activity_id for change in gain.changes if change.start_shift_days < 0}
    return [key for key in provenance.gap_activity_ids if key in sooner]
