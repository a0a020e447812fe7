"""Words in any language, without the marks that people leave out when they type."""

import unicodedata

_ACCENTS = dict.fromkeys(range(0x300, 0x370))


def plain(text: str) -> str:
    """In lower case, with single spaces and no accents."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", unicodedata.normalize("NFKD", text).translate(_ACCENTS))
    return " ".join(text.casefold().split())
