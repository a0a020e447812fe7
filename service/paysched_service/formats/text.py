"""The one place where bytes become text."""

import codecs
import re

import charset_normalizer

from paysched_service.formats.findings import Warnings, refusal

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN = "cp1252"
_OTHER_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
_WORD = re.compile(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*")
_SAMPLE_LINES = 500


def decode(content: bytes, warnings: Warnings | None = None) -> str:
    """A file's text, with no byte-order mark. Line ends are left alone. A guessed code page is a warning."""
    encoding = detect_encoding(content)
    if not encoding.startswith("utf"):
        if warnings is not None:
            message = (
                f"The file is not Unicode and was read as code page {encoding}. If names look wrong, save it as UTF-8."
            )
            warnings.add("ENCODING_GUESSED", message)
        return content.decode(encoding, errors="replace")
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        message = f"The file begins as {encoding.upper()} text but is damaged or cut short. Save it again as UTF-8."
        raise refusal("BAD_ENCODING", message, f"byte {error.start}") from None


def detect_encoding(content: bytes) -> str:
    """The name of the codec: by byte-order mark, else UTF-16 or UTF-8 if it fits, else a Windows code page."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(content)
    return "utf-8"


def _code_page(content: bytes) -> str:
    """Western text has an accent here and there; other scripts have whole words outside ASCII."""
    # P6 leaves byte-order marks inside its notes, whatever the file's code page.
    lines = [line[:300] for line in content.replace(codecs.BOM_UTF8, b"").splitlines() if not line.isascii()][:_SAMPLE_LINES]
    words = _WORD.findall(b"\n".join(lines))
    foreign = [word for word in words if len(word) > 2 and sum(byte > 127 for byte in word) > 0.7 * len(word)]
    if len(foreign) <= len(words) / 2:
        return _WESTERN
    best = charset_normalizer.from_bytes(b" ".join(foreign), cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else _WESTERN
