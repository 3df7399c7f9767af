"""This module decodes a user's text file, whatever its encoding is."""

import codecs
import re
from contextlib import suppress

from auction_core.errors import InputError

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# Windows and Excel write these. Offering rarer code pages only makes the guess worse.
_CODE_PAGES = [
    *(f"cp{number}" for number in (*range(1250, 1258), 850, 866, 874, 932, 949, 950)),
    "gb18030",
    "mac_roman",
]
_SAMPLE = 65_536
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
# Long runs of accents, or symbols inside words, show that Windows-1252 is the wrong reading.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0]{3}|[a-z][À-ÞŠŽŒŸ]|[ƒ†‡ˆ‰˜¤¦¨¬¯¸]|[¡-©«¬®-´¶-¹»-¿‚„][a-z]|[a-z][šœŸ¹]"
)
# These are GBK's 3,755 commonest characters, and its punctuation.
_COMMON_CHINESE = re.compile(rb"(?:[\x00-\x7f]|[\xa1\xa3\xb0-\xd7][\xa1-\xfe])*+")
# Korean syllables have the same codes, but none starts above C8.
_NOT_KOREAN = re.compile(rb"(?:[\x00-\x7f]|[\xa1-\xc8].)*+[\xc9-\xd7]")
# Russian and Greek words have capitals only at the start, or throughout.
_ALPHABETIC = re.compile(rb"[\xc0-\xdf]+|[\xc0-\xdf]?[\xdc-\xff]+")


def decode_text(data: bytes, name: str) -> str:
    """Decode a file, without its byte-order mark, or raise an InputError that calls it `name`."""
    return decode_with_guess(data, name)[0]


def decode_with_guess(data: bytes, name: str) -> tuple[str, str | None]:
    """Decode a file. Return its text, and the code page if one had to be guessed."""
    declared = _unicode_encoding(data)
    guess = None
    try:
        text = data.decode(declared or "utf-8")
    except UnicodeDecodeError as error:
        if declared:
            raise _not_text(name) from None
        if _is_mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{name}, line {line}: a character is damaged, or in another encoding than the "
                "rest. Type it again, and save the file as UTF-8."
            ) from None
        guess = _guess_code_page(data)
        try:
            text = data.decode(guess)
        except UnicodeDecodeError:
            raise _not_text(name) from None
    # Old Windows programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if _CONTROL.search(text, 0, _SAMPLE):
        raise _not_text(name)
    return text, guess


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE]
    if b"\0" not in sample.rstrip(b"\0") and sample.count(0) * 2 < len(sample):
        return None
    # Digits, separators and line ends are ASCII, and only the right reading shows them as such.
    found = {
        encoding: len(re.findall(r"[\t-~]", sample.decode(encoding, errors="replace")))
        for encoding in _MARKS.values()
        if encoding != "utf-8"
    }
    best = max(found, key=found.__getitem__)
    return best if found[best] * 16 >= len(sample) else "utf-8"


def _is_mostly_utf8(data: bytes) -> bool:
    """Say whether reading by a code page would garble many good characters to mend a few."""
    accents = re.findall(r"[^\x00-\x7f]", data[:_SAMPLE].decode(errors="replace"))
    return accents.count("\ufffd") * 3 < len(accents)


def _guess_code_page(data: bytes) -> str:
    # The numbers say nothing about the code page, and would drown the few words that do.
    words = re.findall(rb"[^\x00-\x2f;]+", data[:_SAMPLE] + b"\n" + data[_SAMPLE:][-_SAMPLE:])
    sample = b" ".join(word for word in words if not word.isascii())
    # Statistics are unreliable on a few words, so the commonest code pages get the first try.
    if _is_chinese(sample):
        return "gb18030"
    with suppress(UnicodeDecodeError):
        if not _NOT_WESTERN.search(sample.decode("cp1252")):
            return "cp1252"
    from charset_normalizer import from_bytes  # It is slow to import, and seldom needed.

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _is_chinese(sample: bytes) -> bool:
    runs = re.findall(rb"[\x80-\xff]{4,}", sample)
    if not _COMMON_CHINESE.fullmatch(sample) or all(map(_ALPHABETIC.fullmatch, runs)):
        return False
    return _NOT_KOREAN.match(sample) is not None


def _not_text(name: str) -> InputError:
    return InputError(
        f"{name} is not a text file, or is damaged. Save it again as plain text in UTF-8 "
        '(in Excel, "CSV UTF-8").'
    )
