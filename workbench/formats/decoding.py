"""Turns the bytes of a user's file into text, whichever encoding it was saved in."""

import codecs
import contextlib
import locale
import re
from itertools import takewhile

from workbench.errors import InputError

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# By code page: its script, the bytes of the characters or words that are usual in it, and what such a byte costs, which
# is the binary logarithm of how many there are to choose from.
_CODE_PAGES = {
    "cp1252": ("Western", rb"[\x91-\x97\xa0\xb0-\xb3\xb5]|(?<![\x80-\xff])[\x80\x9a-\xff]{1,2}(?![\x80-\xff])", 5.0),
    "cp1251": ("Cyrillic", rb"(?<![\x80-\xff])(?:[\xc0-\xdf]?[\xe0-\xff\xb8]+|[\xc0-\xdf]+)(?![\x80-\xff])", 5.1),
    "cp1253": ("Greek", rb"(?<![\x80-\xff])(?:[\xc1-\xd9]?[\xdc-\xfe]+|[\xc1-\xd9]+)(?![\x80-\xff])", 5.2),
    "cp949": ("Korean", rb"[\xa1\xb0-\xc8][\xa1-\xfe]", 5.6),
    "cp932": ("Japanese", rb"[\x81-\x83\x88-\x98][\x40-\x7e\x80-\xfc]", 5.8),
    "gb18030": ("simplified Chinese", rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]", 5.9),
    "cp950": ("traditional Chinese", rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]", 6.2),
}
_UNUSUAL_BITS, _OWN_PAGE_BITS, _SAMPLE = 12, 6, 20_000
_DECLARED = re.compile(rb"""(?i)\s*<\?xml[^>]{0,99}encoding=["']((?:iso|win|cp|gb|big5|shift|euc|koi8)[\w-]*)""")
# Five bytes have no character in the Western code page. They are taken as in Latin-1.
_WESTERN = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
_STRAY = re.compile("[\udc80-\udcff]")  # what "surrogateescape" makes of a byte that is not UTF-8
_STRAY_IN_A_RUN = re.compile("[^\0-\x7f][\udc80-\udcff]|[\udc80-\udcff][^\0-\x7f]")
_NO_UNIT_SIGN = re.compile(r"[^\x00-\x7fµ°±²³·×\xa0]")
_DAMAGED = "This is not a text file, or it is damaged"


def _line_of(text: str, at: int) -> int:
    return text.count("\n", 0, at) + 1


def _wide_encoding(data: bytes) -> str:
    """UTF-16 or -32, if it is one of those. Without a mark, Latin text shows by a zero in every character."""
    head = data[:4096]
    if marked := next((name for mark, name in MARKS if head.startswith(mark)), ""):
        return "" if marked == "utf-8-sig" else marked
    if head.count(0) * 4 > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[0::2].count(0) else "utf-16-be"
    return ""


def _code_pages(data: bytes) -> list[str]:
    """The likeliest first: that under which the first bytes outside ASCII take the fewest bits to describe.

    This computer's own has a head start. A general detector needs sentences, and these files have only a few names.
    """
    sample = data[len(data) - len(data.lstrip(bytes(range(128)))) :][:_SAMPLE]
    own = locale.getencoding().replace("cp936", "gb18030")

    def bits(code_page: str) -> float:
        _, usual, each = _CODE_PAGES[code_page]
        rest = re.sub(usual, b"", sample)
        unusual = len(rest) - len(rest.decode("ascii", "ignore"))
        return each * (len(sample) - len(rest)) + _UNUSUAL_BITS * unusual - _OWN_PAGE_BITS * (code_page == own)

    return sorted(_CODE_PAGES, key=bits)


def _in_a_code_page(data: bytes) -> tuple[str, str]:
    for code_page in takewhile(lambda name: name != "cp1252", _code_pages(data)):
        with contextlib.suppress(UnicodeDecodeError):
            return data.decode(code_page), code_page
    return data.decode("latin-1").translate(_WESTERN), "cp1252"


def _not_utf8(data: bytes, warnings: list[str]) -> str:
    if declared := _DECLARED.match(data):
        with contextlib.suppress(LookupError, UnicodeDecodeError):
            return data.decode(declared[1].decode())
    text = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY.findall(text))
    sound = len(text) - len(text.encode("ascii", "ignore")) - strays
    # In a code page of two bytes, some pairs are valid UTF-8 by chance. They stand between bytes that are not.
    if text.startswith("\ufeff") or sound >= (5 if _STRAY_IN_A_RUN.search(text) else 1) * strays:
        line = _line_of(text, next(_STRAY.finditer(text)).start())
        warnings.append(f"Line {line} has a byte that is not UTF-8: taken as a Western letter.")
        return text.translate({0xDC00 + byte: letter for byte, letter in _WESTERN.items()})
    text, code_page = _in_a_code_page(data)
    if letter := _NO_UNIT_SIGN.search(text):
        warnings.append(
            f"The file is not UTF-8, and is read as {_CODE_PAGES[code_page][0]} text ({code_page}). "
            f"If line {_line_of(text, letter.start())} looks wrong, save the file as UTF-8."
        )
    return text


def decode(data: bytes, warnings: list[str] | None = None) -> str:
    """Text with plain line ends. Where the encoding had to be guessed, that is added to `warnings`."""
    wide = _wide_encoding(data)
    if not wide and (zero := data.find(0)) >= 0:
        line = data.count(b"\n", 0, zero) + 1
        raise InputError(f"{_DAMAGED}: line {line} has a zero byte.")
    try:
        text = data.decode(wide or "utf-8")
    except UnicodeDecodeError as error:
        if wide:
            raise InputError(f"{_DAMAGED}: byte {error.start + 1} is not {wide.upper()}.") from error
        text = _not_utf8(data, [] if warnings is None else warnings)
    if "\0" in text:
        raise InputError(f"{_DAMAGED}.")
    return text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def without_asides(text: str) -> str:
    """Blanks the lines that pasting and editing leave around data: // comments, and the fence of a block of code."""
    return re.sub(r"(?m)^(```|//).*", "", text)
