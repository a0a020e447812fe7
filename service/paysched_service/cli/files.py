"""Reading the user's files, and writing without ever harming one."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from paysched_plans.disk import read_file, write_file
from paysched_plans.limits import MAX_FILE_BYTES, MIB
from paysched_service.cli.errors import CommandError


def read_input(path: Path) -> bytes:
    """The content of a file that the user named."""
    try:
        content = read_file(path).content
    except OSError as error:
        raise CommandError(f"cannot read {path}: {error.strerror}") from error
    if len(content) > MAX_FILE_BYTES:
        raise CommandError(f"cannot read {path}: it is larger than {MAX_FILE_BYTES // MIB} MiB")
    return content


def check_output(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuses an output that is one of the inputs or cannot be written. Call it before any long work."""
    try:
        if path.exists():
            if not path.is_file():
                raise CommandError(f"cannot write {path}: it is not a regular file")
            if any(source.exists() and path.samefile(source) for source in inputs):
                raise CommandError(f"cannot write {path}: it is an input; choose another name")
            if not os.access(path, os.W_OK):
                raise CommandError(f"cannot write {path}: it is read-only")
        if not path.parent.is_dir():
            raise CommandError(f"cannot write {path}: there is no folder {path.parent}")
        tempfile.TemporaryFile(dir=path.resolve().parent).close()
    except OSError as error:
        raise CommandError(f"cannot write {path}: {error.strerror}") from error


def write_output(path: Path, content: bytes) -> None:
    """Writes all of `content` or nothing: a file already there stays whole until the new one is complete."""
    with writing(path):
        write_file(path, content)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Names the file that could not be written."""
    try:
        yield
    except OSError as error:
        raise CommandError(f"cannot write {path}: {error.strerror}") from error
