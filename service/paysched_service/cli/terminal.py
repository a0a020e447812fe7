"""The two output streams: answers go to standard output, everything else to standard error."""

import os
import re
import sys
from collections.abc import Iterable

from google.protobuf.message import Message
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from paysched_plans.protojson import to_json

_UNWRAPPED_WIDTH = 1000
_CONTROL_CODES = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Carries on in silence: the reader has left, but files are still to be saved and the exit code to be told."""
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())


stdout = _Console(markup=False, emoji=False, highlight=False)
stderr = _Console(markup=False, emoji=False, highlight=False, stderr=True)


def plain(text: str, style: str = "") -> Text:
    """One line of text with its control codes spelt out, so that a name in a file cannot drive the terminal."""
    return Text(_CONTROL_CODES.sub(lambda code: ascii(code[0])[1:-1], text), style)


def say(content: RenderableType = "", style: str = "") -> None:
    """Prints a line or a table of the answer."""
    _print(stdout, content, style)


def note(content: RenderableType = "", style: str = "") -> None:
    """Prints a line or a table that is not the answer."""
    _print(stderr, content, style)


def print_json(message: Message) -> None:
    """Prints a message as ProtoJSON, in UTF-8 whatever the locale."""
    try:
        sys.stdout.buffer.write(to_json(message).encode())
        sys.stdout.flush()
    except BrokenPipeError:
        stdout.on_broken_pipe()


def table(*headers: str, rows: Iterable[Iterable[str]]) -> Table:
    """A table without rules. A header that begins with ">" sets its column to the right."""
    titles = [header.removeprefix(">") for header in headers]
    grid = Table(box=None, show_header=any(titles), header_style="dim", padding=(0, 0, 0, 2))
    for header, title in zip(headers, titles, strict=True):
        figures = header.startswith(">")
        grid.add_column(plain(title), justify="right" if figures else "left", no_wrap=figures, overflow="fold")
    for row in rows:
        grid.add_row(*map(plain, row))
    return grid


def _print(console: Console, content: RenderableType, style: str) -> None:
    """Lines stay whole and unpadded in a log or a pipe. In a terminal, tables fit its width."""
    if isinstance(content, str):
        console.print(plain(content, style), soft_wrap=True)
        return
    options = console.options if console.is_terminal else console.options.update_width(_UNWRAPPED_WIDTH)
    for segments in console.render_lines(content, options, pad=False):
        line = Text.assemble(*((segment.text, segment.style or "") for segment in segments))
        line.rstrip()
        console.print(line, soft_wrap=True)
