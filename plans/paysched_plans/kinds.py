"""The file formats: their extensions, their readers and writers, and how to tell one from another."""

import re
from dataclasses import dataclass
from pkgutil import resolve_name

from paysched.v1.plan_service_pb2 import File, FileFormat
from paysched_plans.findings import quoted, refusal
from paysched_plans.plan import Reader, Writer
from paysched_plans.text import detect_encoding

ZIP_MARK = b"PK\x03\x04"
OLE_MARK = b"\xd0\xcf\x11\xe0"
_HEAD_BYTES = 8192
_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")


@dataclass(frozen=True)
class Kind:
    """Readers and writers are named, not imported, so that reading JSON does not load a spreadsheet library."""

    format: FileFormat.ValueType
    extensions: tuple[str, ...]
    reader_name: str = ""
    writer_name: str = ""
    media_type: str = ""
    from_planner: bool = False
    """It comes from a scheduling program: it holds no contract, and its capacities may not be meant."""

    @property
    def is_sheet(self) -> bool:
        """Sheets have no `reader`: their dates are read against the terms."""
        return self in (WORKBOOK, CSV)

    @property
    def needs_terms(self) -> bool:
        """Whether the terms that it leaves out take the stated defaults, rather than the instance's own."""
        return self.from_planner or self.is_sheet

    @property
    def reader(self) -> Reader:
        reader: Reader = resolve_name(f"{__package__}.{self.reader_name}")
        return reader

    @property
    def writer(self) -> Writer:
        writer: Writer = resolve_name(f"{__package__}.{self.writer_name}")
        return writer


JSON = Kind(
    FileFormat.FILE_FORMAT_JSON, (".json",), "messages:read_instance", "messages:write_json", "application/json"
)
WORKBOOK = Kind(
    FileFormat.FILE_FORMAT_WORKBOOK,
    (".xlsx", ".xlsm"),
    writer_name="sheets.writing:write_workbook",
    media_type="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
)
CSV = Kind(
    FileFormat.FILE_FORMAT_CSV, (".csv", ".tsv"), writer_name="sheets.writing:write_table", media_type="text/csv"
)
XER = Kind(
    FileFormat.FILE_FORMAT_XER,
    (".xer",),
    "plans:read_xer",
    "plans:write_xer",
    "application/octet-stream",
    from_planner=True,
)
MS_PROJECT_XML = Kind(
    FileFormat.FILE_FORMAT_MS_PROJECT_XML,
    (".xml",),
    "plans:read_project_xml",
    "plans:write_project_xml",
    "application/xml",
    from_planner=True,
)
MPP = Kind(FileFormat.FILE_FORMAT_MPP, (".mpp",), "plans:read_with_mpxj", from_planner=True)
P6_XML = Kind(FileFormat.FILE_FORMAT_P6_XML, (".pmxml",), "plans:read_with_mpxj", from_planner=True)
PSPLIB = Kind(FileFormat.FILE_FORMAT_PSPLIB, (".sm", ".mm"), "psplib:read_psplib")
PATTERSON = Kind(FileFormat.FILE_FORMAT_PATTERSON, (".rcp",), "psplib:read_patterson")
HTML = Kind(
    FileFormat.FILE_FORMAT_HTML, (".html", ".htm"), writer_name="report.page:write_report", media_type="text/html"
)
KINDS = (JSON, WORKBOOK, CSV, XER, MS_PROJECT_XML, MPP, P6_XML, PSPLIB, PATTERSON, HTML)

_SIGNS = (
    (XER, r"\AERMHDR"),
    (JSON, r"\A\{"),
    (P6_XML, r"\A<.*<(\w+:)?APIBusinessObjects\b|\A<APIBusinessObjects\b"),
    (MS_PROJECT_XML, r"\A<.*<(\w+:)?Project\b|\A<Project\b"),
    (PSPLIB, r"supersource/sink"),
)
_WEAK_SIGNS = ((PATTERSON, r"\A[\d\s]+\Z"), (CSV, r"\A[^<\0][^\0]*?[,;\t]"))


def kind_to_read(file: File) -> Kind:
    """By content where that is unmistakable, since files get renamed; otherwise by extension."""
    content = file.content
    if file.name.lower().endswith(_OTHER_SPREADSHEETS) and content.startswith((ZIP_MARK, OLE_MARK)):
        raise refusal("UNKNOWN_FORMAT", "This kind of spreadsheet cannot be read. Save it as .xlsx or .csv.")
    named = _by_extension(file.name)
    if content.startswith(ZIP_MARK):
        return WORKBOOK
    if content.startswith(OLE_MARK):
        return WORKBOOK if named is WORKBOOK else MPP
    head = content[:_HEAD_BYTES].decode(detect_encoding(content[:_HEAD_BYTES]), "replace").lstrip("\ufeff \t\r\n")
    if not head and len(content) <= _HEAD_BYTES:
        raise refusal("EMPTY_FILE", "The file is empty.")
    kind = _by_sign(head, _SIGNS) or named or _by_sign(head, _WEAK_SIGNS)
    if kind is None or kind is HTML:
        readable = ", ".join(kind.extensions[0] for kind in KINDS if kind is not HTML)
        raise refusal("UNKNOWN_FORMAT", f"This is not a kind of file that can be read. Those are: {readable}.")
    return kind


def kind_to_write(name: str, wanted: FileFormat.ValueType = FileFormat.FILE_FORMAT_UNSPECIFIED) -> Kind:
    kind = next((kind for kind in KINDS if kind.format == wanted), None) if wanted else _by_extension(name)
    if kind is None or not kind.writer_name or name.lower().endswith((".xlsm", ".tsv")):
        writable = ", ".join(kind.extensions[0] for kind in KINDS if kind.writer_name)
        asked = "This format" if wanted else quoted(name)
        raise refusal("UNKNOWN_FORMAT", f"{asked} cannot be written. Use one of: {writable}.")
    return kind


def _by_extension(name: str) -> Kind | None:
    return next((kind for kind in KINDS if name.lower().endswith(kind.extensions)), None)


def _by_sign(head: str, signs: tuple[tuple[Kind, str], ...]) -> Kind | None:
    return next((kind for kind, sign in signs if re.search(sign, head, re.DOTALL)), None)
