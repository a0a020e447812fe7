"""Alternative crews by rule, such as 1.5 times the plan's own crew at 90% efficiency."""

from dataclasses import dataclass, field

from paysched.v1.instance_pb2 import Activity, Instance, Mode
from paysched_plans.findings import Faults, Warnings
from paysched_plans.plan import MATERIALS_LABEL
from paysched_plans.tables.columns import Column, Row
from paysched_plans.tables.names import Names
from paysched_plans.terms import rule_keys as keys
from paysched_plans.terms.prices import keep_values
from paysched_plans.terms.rules import select, select_activities
from paysched_plans.terms.whole_crews import whole_crew
from paysched_solver.model.money import day_cost, fixed_values, unit_costs_of

_SMALLEST, _LARGEST = 0.01, 100
_KEPT = "an export has already changed their crew, or their length or cost does not follow from their work"


@dataclass(frozen=True)
class CrewRule:
    name: str
    size: float
    efficiency: float
    extra_cost: float
    activities: list[Activity]
    resource_ids: set[str] | None
    """Those that grow with the crew; None for all, and the daily cost too."""
    material_ids: set[str]
    """Those that are used up by the work, and so go with the output."""
    is_whole: bool = False
    plant_ids: set[str] = field(default_factory=set)
    """Those that never grow."""

    def objection(self, own: Mode, unit_costs: dict[str, float]) -> str:
        """Why an activity can have no such crew, or nothing. With nothing to pay for, its speed would be free."""
        size, grown = self._crew(own, unit_costs)
        if not grown and self.size != 1 and not self.plant_ids.isdisjoint(own.uses):
            return "they use only plant, or other resources that stay as they are"
        if size == 1 != self.size:
            return "in whole units it would be the crew that they have"
        if self.resource_ids is None and own.daily_cost > 0:
            return ""
        if not grown:
            return "they use none of the resources that would grow"
        is_free = size * self.efficiency > 1 and not any(unit_costs[key] * own.uses[key] for key in grown)
        return "their resources have no cost, so speed would be free. Give cost_per_day in the terms" if is_free else ""

    def unpriced(self, own: Mode, unit_costs: dict[str, float]) -> list[str]:
        """The resources that grow at no cost."""
        return [key for key in sorted(own.uses) if self.size > 1 and self._grows(key) and not unit_costs[key]]

    def mode(self, own: Mode, unit_costs: dict[str, float]) -> Mode:
        size, grown = self._crew(own, unit_costs)
        mode = Mode(id=self.name, rate=own.rate * size * self.efficiency)
        if size != self.size and self.name == _name(self.size, self.efficiency):
            mode.name = _name(round(size, 2), self.efficiency)
        mode.daily_cost = own.daily_cost * (size if self.resource_ids is None else 1)
        for key in own.uses.keys() - self.material_ids:
            mode.uses[key] = grown.get(key, own.uses[key])
        mode.daily_cost += self.extra_cost * day_cost(mode, unit_costs)
        for key in own.uses.keys() & self.material_ids:
            mode.uses[key] = own.uses[key] * size * self.efficiency
        return mode

    def _crew(self, own: Mode, unit_costs: dict[str, float]) -> tuple[float, dict[str, float]]:
        """Its real size, and its units of the resources that grow."""
        growing = {key: own.uses[key] for key in sorted(own.uses) if self._grows(key)}
        if self.is_whole and self.size != 1:
            return whole_crew(growing, self.size, unit_costs)
        return self.size, {key: units * self.size for key, units in growing.items()}

    def _grows(self, key: str) -> bool:
        """Plant works overtime with its crew, so only another size leaves it out."""
        stays = key in self.material_ids or (key in self.plant_ids and self.size != 1)
        return not stays and (self.resource_ids is None or key in self.resource_ids)


def read_crew_rule(instance: Instance, rule: Row, names: Names[Activity], faults: Faults) -> CrewRule:
    size = _factor(rule, keys.CREW_SIZE, faults)
    efficiency = _factor(rule, keys.CREW_EFFICIENCY, faults)
    extra_cost = _factor(rule, keys.CREW_EXTRA_COST, faults, default=0)
    if not rule.keys() & {keys.CREW_SIZE.key, keys.CREW_EFFICIENCY.key}:
        faults.add("REQUIRED", "A crew needs a size or an efficiency.", rule.place)
    name = _name(size, efficiency)
    if cell := rule.given(keys.CREW_NAME.key):
        with faults.at(cell.place):
            name = cell.text()
    resource_ids = None
    if cell := rule.given(keys.CREW_RESOURCES.key):
        resource_ids = {resource.id for resource in select(Names("resource", instance.resources), cell, faults)}
    activities = select_activities(names, rule, keys.CREW_ACTIVITIES, faults)
    material_ids = set(instance.labels.get(MATERIALS_LABEL, "").splitlines())
    return CrewRule(name, size, efficiency, extra_cost, activities, resource_ids, material_ids)


def add_crews(instance: Instance, rules: list[CrewRule], kept: set[str], warnings: Warnings) -> None:
    """Each rule scales an activity's first mode. A mode of the same name stays, so applying terms twice is harmless.

    The activities in `kept` keep the crew that they have.
    """
    unit_costs, values = unit_costs_of(instance), fixed_values(instance)
    for rule in rules:
        for activity in rule.activities:
            if not activity.modes or activity.own_limits.locked or any(mode.id == rule.name for mode in activity.modes):
                continue
            own = activity.modes[0]
            if objection := _KEPT if activity.id in kept else rule.objection(own, unit_costs):
                warnings.add("CREW_NOT_ADDED", f"Activities got no alternative crew, because {objection}.", activity.id)
                continue
            activity.modes.append(rule.mode(own, unit_costs))
            for key in rule.unpriced(own, unit_costs):
                warnings.add("CREW_UNDERPRICED", "A larger crew has more of a resource that has no cost.", key)
    keep_values(instance, values)


def _name(size: float, efficiency: float) -> str:
    return f"{size:g}x crew" + (f" at {efficiency:.0%}" if efficiency != 1 else "")


def _factor(rule: Row, column: Column, faults: Faults, default: float = 1) -> float:
    if cell := rule.given(column.key):
        with faults.at(cell.place):
            factor: float = column.unit.read(cell, "")
            if factor > _LARGEST or (default and factor <= _SMALLEST):
                raise ValueError(
                    f"{column.label} makes a factor of {factor:g}, not one from {_SMALLEST} to {_LARGEST}."
                )
            return factor
    return default
