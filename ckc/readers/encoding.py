"""Bytes to text."""

import codecs
from typing import Any

from ckc.errors import InputError

# UTF-32 first: its little-endian mark starts like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_SAMPLE = 1 << 12


def valid_encoding(name: Any) -> str | None:
    try:
        if name is not None:
            b"0000".decode(name, "ignore")
    except (LookupError, TypeError, ValueError):
        raise InputError(f"Unknown encoding {name!r}. Give one such as utf-8, cp1250 or shift_jis.") from None
    return name


def decode(data: bytes, named: str | None = None) -> tuple[str, str | None]:
    """The text, and the name of its code page if that had to be guessed. A byte-order mark always wins."""
    known = next((name for mark, name in _MARKS.items() if data.startswith(mark)), named or _unmarked(data))
    try:
        return data.decode(known or "UTF-8"), None
    except UnicodeError as error:
        if known:
            place = f" at byte {error.start}" if isinstance(error, UnicodeDecodeError) else ""
            raise InputError(f"It is not valid {known}{place}. Save it again as UTF-8.") from None
    return data.decode("cp1252", "replace"), "Windows-1252"


def _unmarked(data: bytes) -> str | None:
    """UTF-16 without its mark, in which digits and separators leave every second byte zero."""
    even, odd = data[:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if max(even, odd) > len(data[:_SAMPLE]) / 6 + 10 * min(even, odd):
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    return None
