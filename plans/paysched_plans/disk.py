"""Reads files up to the size limit, and writes them whole or not at all."""

import errno
import os
import secrets
import shutil
from pathlib import Path

from paysched.v1.plan_service_pb2 import File
from paysched_plans.limits import MAX_FILE_BYTES


def read_file(path: Path) -> File:
    """Stops one byte past the limit, which is enough for the file to be refused."""
    with path.open("rb") as file:
        return File(name=valid_text(path.name), content=file.read(MAX_FILE_BYTES + 1))


def write_file(path: Path, content: bytes) -> None:
    """A file already there stays whole until the new one is complete. An OSError names `path`."""
    # Renaming would replace these without complaint.
    if path.exists() and not path.is_file():
        raise OSError(errno.EINVAL, "Not a regular file", str(path))
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    try:
        _replace(path.resolve(), content)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error


def valid_text(name: str) -> str:
    """A file's name or an argument need not be valid UTF-8, but a protobuf string must."""
    return os.fsencode(name).decode(errors="replace")


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".paysched-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
