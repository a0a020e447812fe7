"""The best options at once."""

from copy import deepcopy
from dataclasses import replace

from paysched.v1 import advice_pb2 as pb
from paysched.v1.instance_pb2 import Instance
from paysched_plans.advice.option import Option, Trial
from paysched_plans.advice.proposal import Lines, Proposal
from paysched_plans.advice.trials import Trials
from paysched_plans.advice.units import extra_unit, short_resources, without_limits
from paysched_plans.advice.variants import Variants
from paysched_plans.advice.working import MODE_IDS
from paysched_solver.model.capacity import is_limited

_NO_BETTER = "No combination was found that earns more than its best part."


def _own(proposal: Proposal, options: list[Option], variants: Variants, trials: Trials) -> Option:
    """The ways of working that pay alone, and other crews with one more unit of each resource that those lack.

    A larger crew and the extra people for it may pay only together. What the schedule does not use is then dropped.
    """
    priced = [option for option in options if option.trial and not option.proposal.parties]
    crews = [option for option in priced if option.proposal.kind in MODE_IDS]
    paying, units = list(filter(trials.pays, priced)), _units_for(crews, priced, variants, trials)
    parts = list(dict.fromkeys([*(crews if units else ()), *paying, *units]))
    if len(parts) > 1:
        best = max([trials.today, *(option.trial for option in paying if option.trial)], key=lambda trial: trial.npv)
        trial = trials.run(variants.under(_lines(parts)), best)
        if trials.beats(trial.npv, best.npv):
            # It has had two searches, and its best part only one.
            trials.solve(best, trial)
        used = _used(parts, trial, variants.today.instance) if trials.beats(trial.npv, best.npv) else []
        if len(used) > 1:
            return _combined(
                proposal, used, trial if used == parts else trials.run(variants.under(_lines(used)), trial)
            )
    return Option(replace(proposal, reason=_NO_BETTER))


def _agreed(proposal: Proposal, options: list[Option], variants: Variants, trials: Trials) -> Option:
    """The contractor's own best, with all that pays of what the employer and the bank could grant."""
    paying = sorted(filter(trials.pays, options), key=lambda option: -option.trial.npv if option.trial else 0)
    own = [option for option in paying if not option.proposal.parties][:1]
    parts = [*own, *(option for option in paying if option.proposal.parties)]
    if len(parts) < 2:
        return Option(replace(proposal, reason=_NO_BETTER))
    return _combined(proposal, parts, trials.run(variants.under(_lines(parts)), parts[0].trial))


COMBINATIONS = (
    (Proposal("Best together, on your own", pb.OPTION_KIND_TOGETHER), _own),
    (Proposal("Best together, with agreement", pb.OPTION_KIND_TOGETHER, parties=[pb.PARTY_EMPLOYER]), _agreed),
)


def drop_if_no_better(option: Option, trials: Trials) -> None:
    """A longer search may have brought one of a combination's parts level with it."""
    if option.trial and any(
        part.trial and part.trial.npv + trials.least_gain > option.trial.npv for part in option.parts
    ):
        option.proposal, option.trial = replace(option.proposal, reason=_NO_BETTER), None


def _units_for(crews: list[Option], priced: list[Option], variants: Variants, trials: Trials) -> list[Option]:
    """An extra unit of each resource of which the crews would take more, if that would pay."""
    today = variants.today.instance
    if not (crews and any(map(is_limited, today.resources))):
        return []
    limited = variants.under(_lines(crews))
    free = trials.probe(without_limits(limited))
    if free.schedule is None or not trials.beats(
        free.found_npv, max(crew.trial.found_npv for crew in crews if crew.trial)
    ):
        return []
    known = {option.proposal.resource_id: option for option in priced}
    units = [extra_unit(today, resource) for resource in short_resources(limited.instance, free.schedule)]
    return [known.get(unit.resource_id) or Option(unit) for unit in units if not unit.reason]


def _lines(parts: list[Option]) -> Lines:
    return sum((part.proposal.lines for part in parts), Lines())


def _used(parts: list[Option], trial: Trial, today: Instance) -> list[Option]:
    """Without the crews and the extra units that the trial's schedule has no use for."""
    schedule, limited = trial.result.schedule, deepcopy(trial.variant.instance)
    limited.ClearField("resources")
    limited.resources.extend(today.resources)
    short = {resource.id for resource in short_resources(limited, schedule)}
    mode_ids = {segment.mode_id for entry in schedule.activities for segment in entry.segments}

    def is_used(proposal: Proposal) -> bool:
        if proposal.kind in MODE_IDS:
            return MODE_IDS[proposal.kind] in mode_ids
        return proposal.kind != pb.OPTION_KIND_EXTRA_UNIT or proposal.resource_id in short

    return [part for part in parts if is_used(part.proposal)]


def _combined(proposal: Proposal, parts: list[Option], trial: Trial) -> Option:
    singles = [single.proposal for part in parts for single in part.parts or [part]]
    listed = f"All of these: {'; '.join(single.name for single in singles)}."
    assumptions = dict.fromkeys(sentence for single in singles for sentence in single.assumptions)
    parties = sorted({party for single in singles for party in single.parties})
    combined = replace(proposal, lines=_lines(parts), assumptions=[listed, *assumptions], parties=parties)
    return Option(combined, trial, parts=parts)
