"""Which resources are plant rather than people."""

import re

from paysched.v1.instance_pb2 import Instance, Resource
from paysched_plans.findings import Warnings
from paysched_plans.plan import MATERIALS_LABEL
from paysched_plans.words import plain

_MACHINES = re.compile(
    r"(plant|equipment|machine|machinery|crane|excavator|digger|backhoe|(bull)?dozer|grader|loader|roller|compactor|"
    r"dumper|tipper|truck|lorry|lorrie|tractor|forklift|telehandler|hoist|mewp|pump|mixer|paver|generator|compressor|"
    r"rig|barge)s?"
)
_NOT_THE_NOUN = re.compile(r"\w{1,2}|no|tons?|tonnes?|hired?|rental")
_END_OF_PHRASE = re.compile(r"[,(+&/]| - |\b(?:and|with|for)\b")


def find_plant(instance: Instance, warnings: Warnings, *, by_name: bool) -> set[str]:
    """The resources that are marked as plant and, with `by_name`, the unmarked ones that are named like a machine."""
    materials, found = set(instance.labels.get(MATERIALS_LABEL, "").splitlines()), set()
    for resource in (resource for resource in instance.resources if resource.id not in materials):
        if resource.plant or (by_name and not resource.HasField("plant") and _is_named_like_plant(resource)):
            found.add(resource.id)
            message = (
                "Plant stays as it is in another crew."
                if resource.plant
                else "Resources were taken as plant by their names, and stay as they are in another crew. "
                "To correct that, set plant to no for them."
            )
            warnings.add("CREW_PLANT", message, resource.name or resource.id)
    if instance.resources and not found:
        message = "No resource was taken as plant, so all grow with the crew. To mark one, set plant to yes for it."
        warnings.add("CREW_PLANT", message)
    return found


def _is_named_like_plant(resource: Resource) -> bool:
    """By the last noun of the first phrase: "Tower crane 2" and "Digger and driver", but not "Crane driver"."""
    phrase = _END_OF_PHRASE.split(plain(resource.name or resource.id))[0]
    nouns = [word for word in re.findall(r"[^\W\d_]+", phrase) if not _NOT_THE_NOUN.fullmatch(word)]
    return bool(nouns and _MACHINES.fullmatch(nouns[-1]))
