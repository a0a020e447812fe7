"""The subproblem of an activity that is one unbroken run in one mode. Its graph is a chain of states for each mode.

A start's worth is then a sum over a window of working days, which slides along in one step for each start.
"""

from paysched_solver.bound.balances import day_weights
from paysched_solver.bound.paths import better_end, earned_and_spent
from paysched_solver.bound.records import NEVER, Money, Network, Scratch
from paysched_solver.compiled.arrays import Record, Records
from paysched_solver.compiled.jit import inline, inner


@inline
def _arc_gain(network: Network, money: Money, scratch: Scratch, activity: Record, arc: Record, day: int) -> float:
    earned, spent = earned_and_spent(activity, arc, network.modes[activity.first_mode + arc.mode])
    end = better_end(money, activity, earned, spent)
    earning, spending = day_weights(network, money, scratch)
    return float(earned * earning[end, day] - spent * spending[end, day] + scratch.mode_gain[arc.mode, day])


@inner
def fill_block_starts(
    network: Network, money: Money, scratch: Scratch, activity: Record, first: int, last: int
) -> None:
    """As the dynamic program would: the first row of `to_go` from the second. `choices` gets each start's first arc."""
    states, count = network.states[activity.first_state : activity.end_state], 0
    stride = last - first - states[0].days_after + 1
    finished = stride - first - states[0].days_after
    for day in range(first + 1, last + 1):
        scratch.working_days[count] = day
        count += network.worked[activity.calendar, day] - network.worked[activity.calendar, day - 1]
    for lost in range(stride):
        scratch.to_go[lost] = NEVER
    for position in range(states[0].first_arc, states[0].end_arc):
        arc = network.arcs[position]
        days = 1 + states[arc.to].days_after
        final = network.arcs[states[arc.to + days - 2].first_arc] if days > 1 else arc
        total, usable = 0.0, 0  # Over the working days in a row before this one that have room, up to all but the last.
        for place in range(count):
            day = scratch.working_days[place]
            if scratch.mode_gain[arc.mode, day] < NEVER / 2:
                total, usable = 0.0, 0
                continue
            if usable == days - 1:
                began = scratch.working_days[place - usable]
                worth = total + _arc_gain(network, money, scratch, activity, final, day) + scratch.to_go[finished + day]
                if worth > scratch.to_go[began - 1 - first]:
                    scratch.to_go[began - 1 - first], scratch.choices[began - 1 - first] = worth, position
                total, usable = total - _arc_gain(network, money, scratch, activity, arc, began), usable - 1
            total, usable = total + _arc_gain(network, money, scratch, activity, arc, day), usable + 1


@inline
def trace_block(network: Network, steps: Records, scratch: Scratch, activity: Record, first: int, path: Record) -> None:
    position, point, path.days = scratch.choices[path.start - first], path.start, 0
    while position >= 0:
        point += 1
        if network.worked[activity.calendar, point] > network.worked[activity.calendar, point - 1]:
            step, state = steps[path.first_step + path.days], activity.first_state + network.arcs[position].to
            step.day, step.arc, path.days = point, position, path.days + 1
            position = network.states[state].first_arc if state < activity.end_state - 1 else -1
    path.finish = point
