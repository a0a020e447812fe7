"""Which resources are plant rather than people."""

import re

from paysched_plans.findings import Warnings
from paysched_plans.plan import MATERIALS_LABEL, Draft
from paysched_plans.words import plain

_MACHINES = re.compile(
    r"(plant|equipment|machine|machinery|crane|excavator|digger|backhoe|(bull)?dozer|grader|loader|roller|compactor|"
    r"dumper|tipper|truck|lorry|lorrie|tractor|forklift|telehandler|hoist|mewp|pump|mixer|paver|generator|compressor|"
    r"rig|barge)s?"
)
_NOT_THE_NOUN = re.compile(r"\w{1,2}|no|tons?|tonnes?|hired?|rental")
_END_OF_PHRASE = re.compile(r"[,(+&/]| - |\b(?:and|with|for)\b")
_MEASURE = (
    "A nonlabor resource seems to measure cost or progress, so it is not taken as plant and grows with the crew. "
    "To correct that, set plant to yes for it."
)


def find_plant(plan: Draft, warnings: Warnings, *, by_name: bool) -> set[str]:
    """The resources that are marked as plant and, with `by_name`, the unmarked ones that are named like a machine."""
    instance = plan.instance
    materials, found = set(instance.labels.get(MATERIALS_LABEL, "").splitlines()), set()
    for resource in (resource for resource in instance.resources if resource.id not in materials):
        name = resource.name or resource.id
        if resource.plant or (by_name and not resource.HasField("plant") and names_a_machine(name)):
            found.add(resource.id)
            message = (
                "Plant stays as it is in another crew."
                if resource.plant
                else "Resources were taken as plant by their names, and stay as they are in another crew. "
                "To correct that, set plant to no for them."
            )
            warnings.add("CREW_PLANT", message, name)
        elif resource.id in plan.measures:
            warnings.add("CREW_PLANT", _MEASURE, name)
    if instance.resources and not found:
        message = "No resource was taken as plant, so all grow with the crew. To mark one, set plant to yes for it."
        warnings.add("CREW_PLANT", message)
    return found


def names_a_machine(name: str) -> bool:
    """By the last noun of the first phrase: "Tower crane 2" and "Digger and driver", but not "Crane driver"."""
    phrase = _END_OF_PHRASE.split(plain(name))[0]
    nouns = [word for word in re.findall(r"[^\W\d_]+", phrase) if not _NOT_THE_NOUN.fullmatch(word)]
    return bool(nouns and _MACHINES.fullmatch(nouns[-1]))
