"""API keys. Only their digests are kept, and no message ever quotes one."""

import hashlib
import hmac
import re
from pathlib import Path

from paysched_plans.text import decode
from paysched_service.config import ConfigError
from paysched_solver.model import InvalidInputError

_LINE = re.compile(r"(?:(?P<name>[\w.@-]{1,64})(?:\s*:\s*|\s+))?(?P<key>[\w.~+/=-]+)", re.ASCII)
_COMMENT = re.compile(r"(^|\s)#.*")
_SHORTEST_KEY = 16


class Keys:
    """The keys in a file that has `NAME KEY`, or just `KEY`, on each line."""

    def __init__(self, path: Path) -> None:
        self._names: dict[bytes, str] = {}
        for number, line in enumerate(_read(path).splitlines(), start=1):
            if entry := _COMMENT.sub("", line).strip():
                self._add(entry, f"{path}, line {number}")
        if not self._names:
            raise ConfigError(f"{path} has no keys. Write a name and a key on each line.")

    def name_of(self, key: str) -> str | None:
        """Takes the same time whichever key, or part of one, is offered."""
        offered = _digest(key)
        names = [name for digest, name in self._names.items() if hmac.compare_digest(digest, offered)]
        return names[0] if names else None

    def _add(self, entry: str, place: str) -> None:
        match = _LINE.fullmatch(entry)
        if not match:
            raise ConfigError(f"{place}: expected a name, a space and a key of letters, digits and - _ . ~ + / =")
        if len(match["key"]) < _SHORTEST_KEY:
            raise ConfigError(f"{place}: a key needs at least {_SHORTEST_KEY} characters. Try `openssl rand -hex 24`.")
        digest = _digest(match["key"])
        if digest in self._names:
            raise ConfigError(f"{place}: this key is on an earlier line too.")
        self._names[digest] = match["name"] or f"key:{digest.hex()[:12]}"


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()


def _read(path: Path) -> str:
    try:
        return decode(path.read_bytes())
    except OSError as error:
        raise ConfigError(f"cannot read the API keys in {path}: {error.strerror}") from None
    except InvalidInputError:
        raise ConfigError(f"{path} is not a text file of API keys.") from None
