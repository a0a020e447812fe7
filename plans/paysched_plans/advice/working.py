"""The other ways of working that a contractor could allow: larger crews, overtime and interruptions."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from paysched.v1 import advice_pb2 as pb
from paysched.v1.instance_pb2 import Activity, Instance, Mode
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.advice.proposal import Lines, Proposal, Values, rounded
from paysched_plans.advice.variants import Variant, Variants
from paysched_plans.plan import MATERIALS_LABEL
from paysched_plans.resource_use import daily_use
from paysched_plans.terms import keys
from paysched_solver.model.money import day_cost, unit_costs_of
from paysched_solver.model.remaining import remaining_work
from paysched_solver.model.wording import figure, first_few

_CREW: Values = {"name": "larger crew", "size": 1.5, "efficiency_percent": 90}
_OVERTIME: Values = {"name": "overtime", "efficiency_percent": 120, "extra_cost_percent": 30}
MODE_IDS = {pb.OPTION_KIND_LARGER_CREWS: _CREW["name"], pb.OPTION_KIND_OVERTIME: _OVERTIME["name"]}
_SHORTEST_RUN_DAYS = 5
_ALLOWED = "Your terms already allow it."


def larger_crews(variants: Variants) -> Proposal:
    """Crews are whole and plant is exempt, unless the user's terms say otherwise."""
    wanted = {keys.WHOLE_CREWS.key: "Crews are whole people.", keys.EXEMPT_PLANT.key: "Plant stays as it is."}
    added = {key: words for key, words in wanted.items() if not variants.states(key)}
    assumption = "An activity may have about {size:g} times its crew, at {efficiency_percent}% of the output a head."
    return Proposal(
        "Larger crews",
        pb.OPTION_KIND_LARGER_CREWS,
        Lines(dict.fromkeys(added, True), [("crew", _CREW)]),
        [assumption.format(**_CREW), *added.values(), "No resource goes above its limit."],
    )


def overtime() -> Proposal:
    assumption = "A longer day gives {efficiency_percent}% of the output, and costs {extra_cost_percent}% more."
    return Proposal(
        "Overtime", pb.OPTION_KIND_OVERTIME, Lines(rules=[("crew", _OVERTIME)]), [assumption.format(**_OVERTIME)]
    )


def with_reach(proposal: Proposal, today: Instance, under: Instance) -> Proposal:
    """Says how many activities a crew option is new to, or leaves it out if there are none."""
    work, gaining = unfinished(today), _gaining(proposal, today, under)
    is_like = _is_like(proposal, today)
    if new := sum(not any(is_like(mode, each.modes[0]) for mode in each.modes[1:]) for each in gaining):
        reach = f"{proposal.name} would be new to {new:,} of the {len(work):,} activities that have work left."
        return replace(proposal, assumptions=[*proposal.assumptions, reach]) if new < len(work) else proposal
    if any(is_like(mode, each.modes[0]) for each in work for mode in each.modes[1:]):
        return replace(proposal, reason=_ALLOWED)
    if unpriced_resources(today):
        return replace(proposal, reason="The crews have no rates, so their speed has no price. Give cost_per_day.")
    return replace(proposal, reason="No activity that has work left has a crew that could change.")


def crew_doubts(variant: Variant, before: Schedule, after: Schedule, gain: float) -> list[str]:
    """What a larger crew's gain may rest on: hands that cost nothing, or plant that keeps up without growing."""
    instance = variant.instance
    doubts = [f"{one.message.rstrip('.')}: {one.field}." for one in variant.warnings if one.code == "CREW_UNDERPRICED"]
    old, new = daily_use(instance, before), daily_use(instance, after)
    crews = [(each.modes[0], mode) for each in instance.activities for mode in each.modes if mode.id == _CREW["name"]]
    growing = {key for own, larger in crews for key in own.uses if larger.uses[key] > own.uses[key]}
    steady = {key for own, _ in crews for key in own.uses} - growing
    saved = {
        resource.name or resource.id: resource.unit_cost * (old[resource.id].sum() - new[resource.id].sum())
        for resource in instance.resources
        if resource.id in steady & old.keys() & new.keys()
    }
    names = sorted((name for name in saved if saved[name] > gain / 10), key=lambda name: -saved[name])
    if (amount := sum(saved[name] for name in names)) > gain / 2 > 0:
        doubts.append(
            f"Check this: about {figure(rounded(amount))} is saved on {first_few(names)}, which would keep up with"
            " faster work without growing, and be paid for fewer days."
        )
    return doubts


def lacks_rates(proposal: Proposal, today: Instance, under: Instance) -> bool:
    """Whether more activities go without the option's crew for want of rates than get it."""
    gaining, unpriced = {each.id for each in _gaining(proposal, today, under)}, set(unpriced_resources(today))
    without = [each for each in unfinished(today) if each.id not in gaining and unpriced & set(each.modes[0].uses)]
    return len(without) > len(gaining) and proposal.reason != _ALLOWED


def unpriced_resources(instance: Instance) -> list[str]:
    """The people and plant that the work left needs, and that cost nothing."""
    used = {key for activity in unfinished(instance) for key in activity.modes[0].uses} - _materials(instance)
    return [resource.id for resource in instance.resources if resource.id in used and not resource.unit_cost]


def interruptions(instance: Instance, *, at_a_cost: bool) -> Proposal:
    """`at_a_cost` adds a restart cost and a shortest run, where the plan has none."""
    name, kind, work = "Interruptions", pb.OPTION_KIND_INTERRUPTIONS, unfinished(instance)
    if not any(activity.continuous for activity in work):
        return Proposal(name, kind, reason=_ALLOWED if work else "All the work is finished or locked.")
    terms: dict[str, bool | float] = {keys.INTERRUPTIBLE.key: True}
    assumptions, costs = ["Work may stop and resume."], unit_costs_of(instance)
    costs.update(dict.fromkeys(_materials(instance), 0))
    crew_day = rounded(sum(day_cost(activity.modes[0], costs) for activity in work) / len(work))
    if any(activity.restart_cost for activity in work):
        assumptions.append("A restart costs what your terms say.")
    elif at_a_cost and crew_day:
        terms["restart_cost"] = crew_day
        assumptions.append(f"A restart costs {figure(crew_day)}, about a day of an average crew.")
    else:
        assumptions.append("A restart costs nothing.")
    if at_a_cost and not any(activity.min_run_days for activity in work):
        terms["min_run_days"] = _SHORTEST_RUN_DAYS
        assumptions.append(f"Each stretch has at least {_SHORTEST_RUN_DAYS} working days.")
    return Proposal(name, kind, Lines(terms), assumptions)


def unfinished(instance: Instance) -> list[Activity]:
    """The activities that have work left, and are not locked."""
    activities: Iterable[Activity] = instance.activities
    if instance.progress.activities:
        activities = (left.activity for left in remaining_work(instance) if left.share_left)
    return [activity for activity in activities if activity.work and not activity.own_limits.locked]


def may_stop(instance: Instance) -> int:
    """How many of them may be interrupted."""
    return sum(not activity.continuous for activity in unfinished(instance))


def _gaining(proposal: Proposal, today: Instance, under: Instance) -> list[Activity]:
    """Today's activities that the option gives another mode."""
    counts = {activity.id: len(activity.modes) for activity in under.activities}
    return [activity for activity in unfinished(today) if counts.get(activity.id, 0) > len(activity.modes)]


def _is_like(proposal: Proposal, instance: Instance) -> Callable[[Mode, Mode], bool]:
    """Whether a mode is of the option's kind beside an activity's first: faster, and with more hands or with the same.

    A faster mode of an activity that holds no resources could be either.
    """
    materials, is_larger = _materials(instance), proposal.kind == pb.OPTION_KIND_LARGER_CREWS

    def hands(mode: Mode) -> float:
        return sum(mode.uses[key] for key in sorted(mode.uses) if key not in materials)

    def is_like(mode: Mode, own: Mode) -> bool:
        if mode.id in MODE_IDS.values():
            return mode.id == MODE_IDS[proposal.kind]
        return mode.rate > own.rate and (not hands(mode) or (hands(mode) > hands(own)) == is_larger)

    return is_like


def _materials(instance: Instance) -> set[str]:
    return set(instance.labels.get(MATERIALS_LABEL, "").splitlines())
