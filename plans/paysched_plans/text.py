"""The one place where bytes become text."""

import codecs
import re

import charset_normalizer

from paysched_plans.findings import Warnings, quoted, refusal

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
# In the double-byte code pages, the second byte of a character may look like a letter or a sign.
_WORD = re.compile(rb"(?:[\x80-\xff]+[\x40-\x7e]?|[A-Za-z]+)+")
_LATIN = re.compile(rb"[A-Za-z]{2}")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_SAMPLE_LINES = 500


def decode(content: bytes, warnings: Warnings | None = None, code_page: str = "") -> str:
    """A file's text, with no byte-order mark. Line ends are left alone. A guessed code page is a warning.

    `code_page` is the user's word for a file that is not marked as Unicode.
    """
    encoding = detect_encoding(content)
    if code_page:
        codec = _codec(code_page)
        if not (encoding.startswith(("utf-16", "utf-32")) or content.startswith(codecs.BOM_UTF8)):
            return _named(content, codec, warnings or Warnings())
    if not encoding.startswith("utf"):
        return _guessed(content, encoding, warnings or Warnings())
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


def _codec(code_page: str) -> str:
    """Takes Windows' numbers and the usual names. The code page must write tabs, digits and letters as ASCII does."""
    name = code_page.strip().lower()
    try:
        if b"%T\tA1,\\u".decode(codec := codecs.lookup(f"cp{name}" if name.isdigit() else name).name) == "%T\tA1,\\u":
            return codec
    except (LookupError, ValueError):
        pass
    message = f"{quoted(code_page)} is not a known code page. Give one such as 1250, 1251, 936 or shift_jis."
    raise refusal("UNKNOWN_CODE_PAGE", message, "code page")


def _named(content: bytes, codec: str, warnings: Warnings) -> str:
    text = content.replace(codecs.BOM_UTF8, b"").decode(codec, errors="replace")
    if "\ufffd" in text:
        warnings.add("ENCODING_GUESSED", f"Some bytes mean nothing in code page {codec}. Is it the right one?")
    return text


def _guessed(content: bytes, code_page: str, warnings: Warnings) -> str:
    """UTF-8 that has picked up a stray byte or two is still UTF-8."""
    text = content.replace(codecs.BOM_UTF8, b"").decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    sound = len(text) - len(text.encode("ascii", "ignore")) - strays
    if sound >= 3 * strays:
        warnings.add("ENCODING_GUESSED", f"The file is UTF-8 but for some bytes, which were read as {_WESTERN}.")
        return _STRAY_BYTE.sub(
            lambda byte: byte[0].encode("utf-8", "surrogateescape").decode(_WESTERN, "replace"), text
        )
    message = (
        f"The file is not Unicode and was read as code page {code_page}. "
        "If names look wrong, name its code page, or save it as UTF-8."
    )
    warnings.add("ENCODING_GUESSED", message)
    return content.decode(code_page, errors="replace")


def _code_page(content: bytes) -> str:
    """Western text has an accent here and there; other scripts have whole words outside ASCII."""
    # P6 leaves byte-order marks inside its notes, whatever the file's code page.
    lines = content.replace(codecs.BOM_UTF8, b"").splitlines()
    sample = [line[:300] for line in lines if not line.isascii()][:_SAMPLE_LINES]
    words = [word for word in _WORD.findall(b"\n".join(sample)) if not word.isascii()]
    foreign = [word for word in words if sum(byte > 127 for byte in word) > 2 and not _LATIN.search(word)]
    if len(foreign) <= len(words) / 2:
        return _WESTERN
    best = charset_normalizer.from_bytes(b" ".join(foreign), cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else _WESTERN
