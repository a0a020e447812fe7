"""The benchmark formats of the project scheduling literature: PSPLIB, MMLIB and Patterson.

They hold no money. One discounted payment on completion makes the best NPV the shortest makespan.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from paysched.v1.contract_pb2 import Contract
from paysched.v1.instance_pb2 import Activity, Instance, Resource
from paysched.v1.plan_service_pb2 import PlanSource
from paysched_plans.findings import Warnings, quoted, refusal
from paysched_plans.plan import Draft
from paysched_plans.text import decode

_PRICE = 1_000_000
_DISCOUNT_RATE_PER_DAY = 0.001
_LARGEST_NUMBER = 10**9
_MOST_DAYS = 2**31 - 1


@dataclass
class _Job:
    place: str
    successors: list[int] = field(default_factory=list)
    modes: list[tuple[int, list[int]]] = field(default_factory=list)
    """The duration, and the demand for each resource."""


class _Numbers:
    """Whole numbers in order, whatever the lines they are on."""

    def __init__(self, lines: list[tuple[int, str]]) -> None:
        self._words: Iterator[tuple[int, str]] = ((number, word) for number, line in lines for word in line.split())
        self.place = ""

    def take(self, what: str) -> int:
        line, word = next(self._words, (0, ""))
        if not word:
            raise refusal("BAD_FILE", f"Expected {what} next. Is the file cut short?", self.place)
        self.place = f"line {line}"
        if not re.fullmatch(r"[0-9]{1,9}", word):
            message = f"Expected {what}, a whole number below {_LARGEST_NUMBER:,}, found {quoted(word)}."
            raise refusal("BAD_VALUE", message, self.place)
        return int(word)

    def take_many(self, count: int, what: str) -> list[int]:
        return [self.take(what) for _ in range(count)]

    def expect(self, number: int, what: str) -> None:
        if (found := self.take(f"{what} {number}")) != number:
            raise refusal("BAD_FILE", f"Expected {what} {number}, found {found}.", self.place)

    def expect_end(self) -> None:
        if extra := next(self._words, None):
            raise refusal("BAD_FILE", "There are more numbers than the counts allow for.", f"line {extra[0]}")


def read_psplib(source: PlanSource, warnings: Warnings) -> Draft:
    text = decode(source.file.content, warnings, source.code_page)
    job_count = _stated(text, "jobs")
    if _stated(text, "doubly constrained", default=0) or _stated(text, "projects", default=1) != 1:
        raise refusal("UNSUPPORTED", "Doubly constrained resources and files of several projects are not supported.")
    renewables, nonrenewables = _stated(text, "renewable"), _stated(text, "nonrenewable", default=0)
    links, requests, limits = (
        _section(text, title) for title in ("PRECEDENCE RELATIONS", "REQUESTS/DURATIONS", "RESOURCE AVAILABILITIES")
    )
    jobs = []
    for number in range(1, job_count + 1):
        links.expect(number, "job")
        job, mode_count = _Job(links.place), links.take("the number of modes")
        job.successors = links.take_many(links.take("the number of successors"), "a successor")
        requests.expect(number, "job")
        for mode in range(1, mode_count + 1):
            requests.expect(mode, "mode")
            job.modes.append((requests.take("a duration"), requests.take_many(renewables + nonrenewables, "a demand")))
        jobs.append(job)
    resources = _renewables(limits, renewables)
    resources += [Resource(id=f"N{index + 1}", total_limit=limits.take("a limit")) for index in range(nonrenewables)]
    for section in (links, requests, limits):
        section.expect_end()
    return _plan(jobs, resources)


def read_patterson(source: PlanSource, warnings: Warnings) -> Draft:
    text = decode(source.file.content, warnings, source.code_page)
    # Files from DOS end in Ctrl-Z.
    numbers = _Numbers(list(enumerate(text.rstrip().removesuffix("\x1a").splitlines(), 1)))
    job_count = numbers.take("the number of jobs")
    resources = _renewables(numbers, numbers.take("the number of resources"))
    jobs = []
    for _ in range(job_count):
        duration = numbers.take("a duration")
        job = _Job(numbers.place, modes=[(duration, numbers.take_many(len(resources), "a demand"))])
        job.successors = numbers.take_many(numbers.take("the number of successors"), "a successor")
        jobs.append(job)
    numbers.expect_end()
    return _plan(jobs, resources)


def _stated(text: str, name: str, default: int | None = None) -> int:
    match = re.search(rf"(?:^|\r)[ \t-]{{0,20}}{name}\b[^:\r\n]{{0,60}}:\s*([0-9]{{1,9}})\b", text, re.I | re.M)
    if match:
        return int(match[1])
    if default is None:
        raise refusal("BAD_FILE", f"The heading has no line for {quoted(name)}. Is this a PSPLIB file?")
    return default


def _section(text: str, title: str) -> _Numbers:
    """The numbers from a title to the next row of stars, less the column headings."""
    lines = enumerate(map(str.strip, text.splitlines()), 1)
    if not any("".join(line.upper().split()).startswith(title.replace(" ", "")) for _, line in lines):
        raise refusal("BAD_FILE", f"The section {title} is missing. Is the file cut short?")
    rows: list[tuple[int, str]] = []
    for number, line in lines:
        if line.startswith("*"):
            break
        if rows or line[:1].isdigit():
            rows.append((number, line))
    return _Numbers(rows)


def _renewables(numbers: _Numbers, count: int) -> list[Resource]:
    return [Resource(id=f"R{index + 1}", capacity=numbers.take("a capacity")) for index in range(count)]


def _plan(jobs: list[_Job], resources: list[Resource]) -> Draft:
    longest = sum(max((duration for duration, _ in job.modes), default=0) for job in jobs)
    instance = Instance(
        resources=resources,
        activities=[_activity(str(number), job, resources) for number, job in enumerate(jobs, 1)],
        deadline_day=min(max(longest, 1), _MOST_DAYS),
        contract=Contract(price=_PRICE, discount_rate_per_day=_DISCOUNT_RATE_PER_DAY),
    )
    for number, job in enumerate(jobs, 1):
        for successor in job.successors:
            if not 1 <= successor <= len(jobs):
                raise refusal("UNKNOWN_ID", f"Job {number} has successor {successor}, which is no job.", job.place)
            instance.activities[successor - 1].predecessors.add(activity_id=str(number))
    return Draft(instance, places={f"activities[{index}]": job.place for index, job in enumerate(jobs)})


def _activity(job_id: str, job: _Job, resources: list[Resource]) -> Activity:
    if not any(duration for duration, _ in job.modes):
        return Activity(id=job_id)
    activity = Activity(id=job_id, work=1, continuous=True, single_mode=True)
    for number, (duration, demands) in enumerate(job.modes, 1):
        if not duration:
            raise refusal("UNSUPPORTED", f"Job {job_id} takes no time in some modes but not in all.", job.place)
        uses = {
            resource.id: demand / duration if resource.HasField("total_limit") else demand
            for resource, demand in zip(resources, demands, strict=True)
            if demand
        }
        activity.modes.add(id=str(number), rate=1 / duration, uses=uses)
    return activity
