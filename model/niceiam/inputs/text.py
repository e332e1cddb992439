"""Turn the bytes of a file, as editors and spreadsheets save it, into text."""

import codecs
import re

from niceiam.errors import InputError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_OTHER_FORMATS = {
    b"PK\x03\x04": "a workbook, document or zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF file",
    b"{\\rtf": "a rich-text document",
}
# Signs of another code page: bytes that Windows-1252 lacks, whole words outside ASCII
# (Cyrillic, Greek, Chinese), and symbols inside a word (Mac, DOS, Central European).
_NOT_WESTERN = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{4}|[a-z][\x8a\x8c\x8e\x9f]"
    rb"|[A-Za-z][\x80-\x84\x86-\x8e\x98\x99\x9b\xa1-\xac\xb3\xb9][a-z]"
)
_SAVE_AS_UTF8 = "Save the file as UTF-8 text (for a table in Excel: 'CSV UTF-8')."


def decode(data: bytes, source: str) -> str:
    """The text of the file `source`, without byte-order mark and with `\\n` ending each line."""
    for signature, kind in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"{source}: this is {kind}, not plain text. {_SAVE_AS_UTF8}")
    encoding = _encoding(data, source)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(
            f"{source}: the file begins as {encoding}, but byte {error.start + 1} is not. "
            f"{_SAVE_AS_UTF8}"
        ) from None
    if "\0" in text:
        raise InputError(f"{source}: this is a binary file, not plain text. {_SAVE_AS_UTF8}")
    # Some Windows programs double the carriage return, or end the file with Ctrl-Z.
    return re.sub(r"\r\r?\n|\r", "\n", text.lstrip("\ufeff").removesuffix("\x1a"))


def _encoding(data: bytes, source: str) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that is half of every ASCII character.
    if 4 * data[1::2].count(0) > len(data):
        return "UTF-16-LE"
    if 4 * data[::2].count(0) > len(data):
        return "UTF-16-BE"
    try:
        data.decode("UTF-8")
    except UnicodeDecodeError as error:
        _check_western(data, error.start, source)
        return "Windows-1252"
    return "UTF-8"


def _check_western(data: bytes, first_not_utf8: int, source: str) -> None:
    """Refuse a file that Windows-1252 would turn into the wrong letters."""
    if foreign := _NOT_WESTERN.search(data):
        position, cause = foreign.start(), "is in neither UTF-8 nor Western European Windows text"
    elif not data.decode("UTF-8", errors="ignore").isascii():
        position, cause = first_not_utf8, "mixes UTF-8 with another encoding"
    else:
        return
    line = len(data[: position + 1].splitlines())
    raise InputError(
        f"{source}, line {line}: the file {cause}, so its letters are ambiguous. {_SAVE_AS_UTF8}"
    )
