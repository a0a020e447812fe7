"""The user's word on what a table's own headings mean."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from paysched_plans.findings import Faults, quoted, suggestion
from paysched_plans.tables.columns import Column, to_key
from paysched_plans.words import plain

IGNORE = "ignore"
_PLACE = "columns"


class HeadingMap:
    """Headings, each with the label of a column or with `IGNORE`. It remembers which of them a file has."""

    def __init__(self, meanings: Mapping[str, str], targets: Iterable[Column], faults: Faults) -> None:
        labels = {to_key(column.label): column.label for column in targets} | {IGNORE: IGNORE}
        self._meanings: dict[str, tuple[str, str]] = {}
        self._seen: dict[str, str] = {}
        for heading, target in sorted(meanings.items()):
            if label := labels.get(to_key(target)):
                self._meanings[plain(heading)] = heading, label
            else:
                message = (
                    f"{quoted(heading)} cannot stand for {quoted(target)}, which is no column."
                    f"{suggestion(target, labels.values())} The columns are: {', '.join(labels.values())}."
                )
                faults.add("BAD_MAPPING", message, _PLACE)

    def target(self, spellings: Sequence[str]) -> str:
        """What the user says that a heading of the file stands for. Empty if nothing."""
        self._seen |= {plain(spelling): spelling for spelling in spellings}
        return next((self._meanings[word][1] for word in map(plain, spellings) if word in self._meanings), "")

    def widened(self, columns: Sequence[Column]) -> list[Column]:
        """The columns, known by the user's headings too. This is for finding the row of headings."""
        meanings = self._meanings.values()
        return [
            replace(
                column, fallbacks=(*column.fallbacks, *(to_key(h) for h, label in meanings if label == column.label))
            )
            for column in columns
        ]

    def check_all_were_found(self, faults: Faults) -> None:
        for word, (heading, _) in self._meanings.items():
            if word not in self._seen:
                message = f"The file has no heading {quoted(heading)}.{suggestion(heading, self._seen.values())}"
                faults.add("BAD_MAPPING", message, _PLACE)


def advice(heading: str, example: str = "COLUMN") -> str:
    """How to map a heading, as the last sentence of a fault."""
    words = " ".join(heading.split())
    return f'Say which column it is, as in --column "{words}={example}", or leave it out with "{words}={IGNORE}".'
