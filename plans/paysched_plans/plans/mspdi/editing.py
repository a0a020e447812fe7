"""Changes the values of an element. Microsoft Project wants its children in the order of its schema."""

from xml.etree.ElementTree import Element

from paysched_plans.plans.mspdi.building import Value, duration, money, spelled
from paysched_plans.plans.mspdi.elements import Node

_ORDERS = {
    "Project": """SaveVersion UID Name GUID Title Subject Category Company Manager Author CreationDate Revision
        LastSaved ScheduleFromStart StartDate FinishDate FYStartDate CriticalSlackLimit CurrencyDigits CurrencySymbol
        CurrencyCode CurrencySymbolPosition CalendarUID StatusDate ExtendedAttributes Calendars Tasks Resources
        Assignments""",
    "Task": """UID GUID ID Name Active Manual Type OutlineLevel Priority Start Finish Duration DurationFormat Work Stop
        Resume ResumeValid EffortDriven Estimated Milestone Summary Critical ExternalTask EarlyStart EarlyFinish
        LateStart FixedCost FixedCostAccrual PercentComplete PercentWorkComplete Cost OvertimeCost OvertimeWork
        ActualStart ActualFinish ActualDuration ActualCost ActualWork RegularWork RemainingDuration RemainingCost
        RemainingWork RemainingOvertimeCost RemainingOvertimeWork ACWP CV ConstraintType CalendarUID ConstraintDate
        Deadline LevelAssignments LevelingCanSplit LevelingDelay LevelingDelayFormat IgnoreResourceCalendar Notes
        HideBar Rollup PredecessorLink ExtendedAttribute Baseline OutlineCode IsPublished StatusManager CommitmentStart
        CommitmentFinish CommitmentType StartText FinishText DurationText ManualStart ManualFinish ManualDuration
        TimephasedData Project""",
    "Assignment": """UID GUID TaskUID ResourceUID PercentWorkComplete ActualCost ActualFinish ActualStart ActualWork
        Cost CostRateTable CostVariance CV Delay Finish FinishVariance WorkVariance HasFixedRateUnits FixedMaterial
        LevelingDelay LevelingDelayFormat Milestone RegularWork RemainingCost RemainingWork ResponsePending Start Stop
        Resume StartVariance Units UpdateNeeded VAC Work WorkContour BCWS BCWP BookingType CreationDate BudgetCost
        BudgetWork ExtendedAttribute Baseline TimephasedData""",
}
_RANKS = {parent: {tag: rank for rank, tag in enumerate(tags.split())} for parent, tags in _ORDERS.items()}


def put(element: Element, **values: Value) -> None:
    """Sets the values, adding those that the element lacks."""
    for tag, value in values.items():
        if value is not None:
            child(element, tag).text = spelled(value)


def update(element: Element, **values: Value) -> None:
    """Sets those of the values that the element has."""
    put(element, **{tag: value for tag, value in values.items() if element.find(tag) is not None})


def add_totals(node: Node, work: float, cost: float) -> None:
    """Adds hours of work and a cost to those totals of a task or an assignment that it has.

    A cost of zero is one that the file leaves to be worked out from the rates.
    """
    hours = {tag: max(0, (node.hours(tag) or 0) + work) for tag in ("Work", "RegularWork", "RemainingWork")}
    update(node.element, **{tag: duration(total) for tag, total in hours.items()})
    update(node.element, **{tag: money(node.money(tag) + cost) for tag in ("Cost", "RemainingCost") if node.money(tag)})


def child(element: Element, tag: str) -> Element:
    """The first child with this tag, which is added if there is none."""
    found = element.find(tag)
    return insert(element, tag) if found is None else found


def insert(element: Element, tag: str) -> Element:
    """A new child, before the first that the schema has after it."""
    ranks, new = _RANKS[element.tag], Element(tag)
    later = (index for index, other in enumerate(element) if ranks.get(other.tag, -1) > ranks[tag])
    element.insert(next(later, len(element)), new)
    return new
