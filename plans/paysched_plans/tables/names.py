"""Finds the activity, resource or calendar that a person means."""

import fnmatch
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Generic, Protocol, TypeVar

from paysched_plans.findings import quoted, suggestion
from paysched_plans.tables.quoting import folded


class Named(Protocol):
    id: str
    name: str


T = TypeVar("T", bound=Named)

# Comparing a word with more than this many takes longer than the hint is worth.
_MOST_SUGGESTED = 2_000


class Names(Generic[T]):
    """Looks up by exact id; failing that, by an id or a name in any letter case, if only one thing has it."""

    def __init__(self, kind: str, things: Iterable[T]) -> None:
        self.kind = kind
        self.by_id: dict[str, T] = {}
        self._by_folded_id: dict[str, list[T]] = defaultdict(list)
        self._by_folded_name: dict[str, list[T]] = defaultdict(list)
        self._unfolded: list[T] = []
        """Most words are exact ids, so the others are indexed only when one is not."""
        for thing in things:
            self.add(thing)

    def add(self, thing: T) -> None:
        self.by_id[thing.id] = thing
        self._unfolded.append(thing)

    def get(self, word: str) -> T | None:
        found = self._called(word)
        return found[0] if len(found) == 1 else None

    def find(self, word: str) -> T:
        """Raises ValueError unless exactly one thing is meant."""
        found = self._called(word)
        if len(found) > 1:
            raise ValueError(f"{quoted(word)} could be {quoted(found[0].id)} or {quoted(found[1].id)}. Use the id.")
        if not found:
            raise ValueError(self._unknown(word))
        return found[0]

    def matching(self, pattern: str) -> list[T]:
        """All that are called so, where * stands for any text and ? for one character. Raises ValueError for none."""
        if found := self._called(pattern):
            return found
        fits = wildcard(pattern).match
        if found := [t for t in self.by_id.values() if fits(folded(t.id)) or (t.name and fits(folded(t.name)))]:
            return found
        raise ValueError(self._unknown(pattern))

    def _called(self, word: str) -> list[T]:
        if word in self.by_id:
            return [self.by_id[word]]
        for thing in self._unfolded:
            self._by_folded_id[folded(thing.id)].append(thing)
            if thing.name:
                self._by_folded_name[folded(thing.name)].append(thing)
        self._unfolded.clear()
        return self._by_folded_id.get(folded(word)) or self._by_folded_name.get(folded(word), [])

    def _unknown(self, word: str) -> str:
        known = [*self.by_id, *(thing.name for thing in self.by_id.values())]
        return f"There is no {self.kind} {quoted(word)}.{suggestion(word, known[:_MOST_SUGGESTED])}"


def wildcard(pattern: str) -> re.Pattern[str]:
    """Matches folded text. Square brackets are ordinary characters, as they are in planners' names."""
    return re.compile(fnmatch.translate(folded(pattern).replace("[", "[[]")))
