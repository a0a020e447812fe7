"""A workbook's archive: whether it is safe to open, and the parts that its sheets are read against."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser, fromstring

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from openpyxl.utils.escape import unescape

from paysched_plans import limits
from paysched_plans.findings import refusal

_CHUNK_BYTES = 2**16
_DOCUMENT_TYPE = re.compile(rb"<\0?!\0?(D\0?O\0?C\0?T\0?Y\0?P\0?E|E\0?N\0?T\0?I\0?T\0?Y)")


@dataclass(frozen=True, slots=True)
class Style:
    is_date: bool = False
    is_span: bool = False
    """Whether its number is a length of time, as in [h]:mm."""
    is_percent: bool = False
    indent: int = 0


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts: dict[str, bytes] = {}
        self._inspect()
        path = next(path for kind, path in self._related("").values() if kind == "officeDocument")
        book, related = fromstring(self.part(path)), self._related(path)
        paths = dict(related.values())
        from_1904 = any(one.get("date1904") in ("1", "true") for one in book.iterfind("{*}workbookPr"))
        self.epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
        self.strings = (
            list(map(text_of, children(self.part(paths["sharedStrings"]), "{*}sst")))
            if "sharedStrings" in paths
            else []
        )
        self.styles = _styles(fromstring(self.part(paths["styles"]))) if "styles" in paths else {}
        self.sheets: dict[str, str] = {}
        """By its title, the path of each sheet of cells."""
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            key = next((value for name, value in sheet.items() if name.endswith("}id")), "")
            if key in related and related[key][0] == "worksheet":
                self.sheets[sheet.attrib["name"]] = related[key][1]

    def _inspect(self) -> None:
        members = self._archive.infolist()
        # zipfile stops at a member's stated size, so a false one gains nothing.
        if len(members) > limits.MAX_ARCHIVE_MEMBERS or sum(m.file_size for m in members) > limits.MAX_UNPACKED_BYTES:
            most = f"{limits.MAX_UNPACKED_BYTES // limits.MIB} MiB and {limits.MAX_ARCHIVE_MEMBERS:,} parts"
            raise refusal("FILE_TOO_LARGE", f"Unpacked, the workbook is past the limit of {most}.")
        for member in members:
            if member.filename.endswith((".xml", ".rels")):
                self.part(member.filename)

    def part(self, path: str) -> bytes:
        if path not in self._parts:
            with self._archive.open(path) as file:
                part = file.read(self._archive.getinfo(path).file_size)
            if _DOCUMENT_TYPE.search(part):
                raise refusal("XML_ENTITIES", "A workbook with XML document types or entities is not accepted.")
            self._parts[path] = part
        return self._parts[path]

    def _related(self, path: str) -> dict[str, tuple[str, str]]:
        """By its id, the kind and the path of each part that this one refers to and the archive holds."""
        folder, name = posixpath.split(path)
        names = {member.lower(): member for member in self._archive.namelist()}
        related = {}
        for link in fromstring(self.part(posixpath.join(folder, "_rels", f"{name}.rels"))):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            if member := names.get(target.lower()):
                related[link.attrib["Id"]] = link.attrib["Type"].rpartition("/")[2], member
        return related


def children(part: bytes, parent: str) -> Iterator[Element]:
    """The elements within the one that `parent` finds. Only a few are in memory at a time."""
    builder = TreeBuilder()
    # An element around the document gives a hold on the tree while it grows.
    top, parser = builder.start("top", {}), XMLParser(target=builder)
    holder = None
    for start in range(0, len(part), _CHUNK_BYTES):
        parser.feed(part[start : start + _CHUNK_BYTES])
        if (holder := top.find(parent) if holder is None else holder) is not None:
            yield from holder[:-1]
            del holder[:-1]
    parser.close()
    yield from top.iterfind(f"{parent}/*")


def text_of(item: Element) -> str:
    """A string's text, whole or in runs, without its phonetic guides."""
    if len(item) == 1 and item[0].tag.endswith("}t"):
        return unescaped(item[0].text or "")
    runs = (
        child.findtext("{*}t") if child.tag.endswith("}r") else child.text for child in item if child.tag[-1] in "tr"
    )
    return unescaped("".join(filter(None, runs)))


def unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    return unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _styles(root: Element) -> dict[str, Style]:
    """By their numbers, as cells give them."""
    custom = {int(one.attrib["numFmtId"]): one.get("formatCode", "") for one in root.iterfind("{*}numFmts/{*}numFmt")}
    formats = {
        number: (is_date_format(code), is_timedelta_format(code), "%" in re.sub(r'"[^"]*"|\\.', "", code))
        for number, code in (BUILTIN_FORMATS | custom).items()
    }
    return {
        str(index): Style(
            *formats.get(int(style.get("numFmtId", 0)), (False, False, False)),
            indent=sum(int(float(one.get("indent", 0))) for one in style.iterfind("{*}alignment")),
        )
        for index, style in enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    }
