"""Reads an XER's tables, and writes changed cells back while leaving every other byte as it was."""

import codecs
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from paysched_plans.findings import Warnings, refusal
from paysched_plans.plans.fields import Fields, Spelling
from paysched_plans.text import decode, detect_encoding

# A note may hold line breaks, so a record ends only where the next one's marker begins.
_BEFORE_MARKER = re.compile(r"(?<=[\r\n])(?=%[TFR]\t|%E\s*(?:\Z|[\r\n\x00\x1a]))")
_BYTE_ORDERS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_HEADER_CURRENCY = 8

Cell = str | float | datetime


@dataclass
class Row(Fields):
    record: int
    """Its position among the file's records."""

    def text(self, name: str) -> str:
        return self.values.get(name, "").strip().replace('""', '"')


class Tables:
    """The rows of each table, by its name. A table that the file lacks is empty."""

    def __init__(self, content: bytes, warnings: Warnings, code_page: str = "") -> None:
        self._content = content
        self._rows: dict[str, list[Row]] = defaultdict(list)
        self._columns: dict[int, list[str]] = {}
        self._heading_of: dict[int, int] = {}
        self._changes: dict[int, dict[str, str]] = defaultdict(dict)
        self._headings: dict[str, int] = {}
        self._added: dict[str, list[dict[str, str]]] = defaultdict(list)
        self._last_keys: dict[str, int] = {}
        self._spelling = Spelling(self._values)
        records = _BEFORE_MARKER.split(decode(content, warnings, code_page))
        header = _cells(records[0])
        self.currency_code = header[_HEADER_CURRENCY].strip() if len(header) > _HEADER_CURRENCY else ""
        self._read(records)
        self._spelling.decimal_mark = self._decimal_mark()
        if not records[-1].startswith("%E"):
            warnings.add(
                "FILE_INCOMPLETE", "The file has no %E line at its end. If it was cut short, rows are missing."
            )

    def __getitem__(self, table: str) -> list[Row]:
        return self._rows[table]

    def by(self, table: str, column: str) -> dict[str, Row]:
        return {row.text(column): row for row in self[table]}

    def grouped(self, table: str, column: str) -> dict[str, list[Row]]:
        groups = defaultdict(list)
        for row in self[table]:
            groups[row.text(column)].append(row)
        return groups

    def put(self, row: Row, **cells: Cell) -> None:
        """Changes cells, adding the columns that the table lacks."""
        columns = self._columns[self._heading_of[row.record]]
        columns += [name for name in cells if name not in columns]
        self._changes[row.record].update({name: self._spelled(cell) for name, cell in cells.items()})

    def update(self, row: Row, **cells: Cell) -> None:
        """Changes those of the cells that the table has."""
        self.put(row, **{name: cell for name, cell in cells.items() if name in row.values})

    def add(self, table: str, **cells: Cell) -> None:
        """Adds a row, and its table if the file lacks that."""
        self._added[table].append({name: self._spelled(cell) for name, cell in cells.items()})
        if table in self._headings:
            columns = self._columns[self._headings[table]]
            columns += [name for name in cells if name not in columns]

    def unused_key(self, table: str, column: str) -> str:
        """A new one on each call."""
        if table not in self._last_keys:
            keys = (row.text(column) for row in self[table])
            self._last_keys[table] = max((int(key) for key in keys if key.isdecimal() and len(key) < 10), default=0)
        self._last_keys[table] += 1
        return str(self._last_keys[table])

    def patched(self) -> bytes:
        if not (self._changes or self._added):
            return self._content
        codec = _lossless_codec(self._content)
        records = _BEFORE_MARKER.split(self._content.decode(codec))
        added = {}
        for heading, columns in self._columns.items():
            added[heading] = columns[len(_cells(records[heading].rstrip())) - 1 :]
            records[heading] = _with_cells(records[heading], columns, {name: name for name in added[heading]})
        for record, heading in self._heading_of.items():
            changes = dict.fromkeys(added[heading], "") | self._changes.get(record, {})
            records[record] = _with_cells(records[record], self._columns[heading], changes)
        self._append_rows(records)
        return "".join(records).encode(codec)

    def _append_rows(self, records: list[str]) -> None:
        end = records[0][len(records[0].rstrip("\r\n")) :] or "\r\n"
        last_rows = {heading: record for record, heading in self._heading_of.items()}
        last = len(records) - 1 - records[-1].startswith("%E")
        for table, rows in sorted(self._added.items(), key=lambda item: item[0] not in self._headings):
            if table in self._headings:
                heading = self._headings[table]
                columns, after, lines = self._columns[heading], last_rows.get(heading, heading), []
            else:
                columns, after = list(rows[0]), last
                lines = [f"%T\t{table}", "\t".join(["%F", *columns])]
            lines += ["\t".join(["%R", *(row.get(name, "") for name in columns)]) for row in rows]
            records[after] = end.join([records[after].rstrip("\r\n"), *lines, ""])

    def _read(self, records: list[str]) -> None:
        table, heading, line = "", None, 1
        for index, record in enumerate(records):
            marker, *cells = _cells(record)
            if marker == "%T":
                table, heading = cells[0].strip().upper(), None
            elif marker == "%F":
                heading = self._headings[table] = index
                self._columns[index] = [name.strip().lower() for name in _cells(record.rstrip())[1:]]
            elif marker == "%R":
                if heading is None:
                    raise refusal(
                        "BAD_FILE", "This row comes before the %F line that names its columns.", f"line {line}"
                    )
                self._add_row(table, heading, cells, index, f"line {line} ({table})")
            line += record.count("\n") or record.count("\r")

    def _add_row(self, table: str, heading: int, cells: list[str], record: int, place: str) -> None:
        columns = self._columns[heading]
        cells += [""] * (len(columns) - len(cells))
        self._rows[table].append(Row(dict(zip(columns, cells, strict=False)), place, self._spelling, record))
        self._heading_of[record] = heading

    def _decimal_mark(self) -> str | None:
        """P6 writes numbers with the decimal mark of the currency named in the header, and never groups digits."""
        currency = self.by("CURRTYPE", "curr_short_name").get(self.currency_code)
        return "," if currency and currency.text("decimal_symbol") == "," else None

    def _values(self) -> Iterator[str]:
        rows = (row for rows in self._rows.values() for row in rows)
        return (value for row in rows for name, value in row.values.items() if "date" in name)

    def _spelled(self, cell: Cell) -> str:
        if isinstance(cell, str):
            return cell
        if isinstance(cell, datetime):
            return f"{cell:%Y-%m-%d %H:%M}"
        return f"{cell:.6f}".rstrip("0").rstrip(".").replace(".", self._spelling.decimal_mark or ".")


def _cells(record: str) -> list[str]:
    return record.rstrip("\r\n").split("\t")


def _with_cells(record: str, columns: list[str], changes: dict[str, str]) -> str:
    if not changes:
        return record
    cells = _cells(record)
    cells += [""] * (1 + len(columns) - len(cells))
    for name, text in changes.items():
        cells[1 + columns.index(name)] = text
    return "\t".join(cells) + record[len(record.rstrip("\r\n")) :]


def _lossless_codec(content: bytes) -> str:
    """Latin-1 keeps every byte, and tabs and line ends are the same in UTF-8 and in all the code pages."""
    for mark, codec in _BYTE_ORDERS.items():
        if content.startswith(mark):
            return codec
    encoding = detect_encoding(content)
    return encoding if encoding.startswith("utf-16") else "latin-1"
