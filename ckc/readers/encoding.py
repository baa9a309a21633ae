"""Bytes to text."""

import codecs

from ckc.errors import InputError

# UTF-32 first: its little-endian mark starts like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}


def decode(data: bytes) -> tuple[str, str | None]:
    """The text, and the name of its code page if that had to be guessed."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    try:
        return data.decode(marked or "UTF-8"), None
    except UnicodeDecodeError as error:
        if marked:
            raise InputError(f"It is not valid {marked} at byte {error.start}. Save it again.") from None
    return data.decode("cp1252", "replace"), "Windows-1252"
