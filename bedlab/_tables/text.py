"""Turn a file's bytes into text, and tidy the words in it."""

import codecs
import io
import os
import re
import unicodedata
from functools import lru_cache
from typing import IO

from bedlab._tables import limits
from bedlab._tables.faults import Faults
from bedlab.core.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Commonest first: a few accented letters fit several of these equally well.
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp949", "gb18030", "cp932", "mac_roman", "cp850"]
_EVERYDAY = {"cp949": (0xB0, 0xC8), "gb18030": (0xA1, 0xD7), "cp932": (0x81, 0x98)}  # first bytes
FORMULA = re.compile(r"'*[=+\-@]")


Source = str | os.PathLike[str] | IO[bytes]


def read_file(source: Source, unnamed: str = "table") -> tuple[bytes, str]:
    """Its bytes and its name. An open file is left where it was, so that it can be read again."""
    if isinstance(source, str | os.PathLike):
        try:
            with open(os.path.expanduser(source), "rb") as file:
                return read_file(file)
        except OSError as error:
            raise InputError(f"{source}: cannot be read ({error.strerror}).") from None
    if not hasattr(source, "read"):
        raise InputError(
            f"Give a path or an open file, not {type(source).__name__}. For DataFrames, use "
            "bedlab.Case."
        )
    label = os.path.basename(str(getattr(source, "name", unnamed)))
    raw: object = None if isinstance(source, io.TextIOBase) else source.read(limits.FILE_BYTES + 1)
    if not isinstance(raw, bytes):
        raise InputError(f'{label}: was opened as text. Open it with "rb", or give its path.')
    if isinstance(source, io.IOBase) and source.seekable():
        source.seek(source.tell() - len(raw))
    return within_limit(raw, label), label


def within_limit(raw: bytes, label: str) -> bytes:
    if len(raw) > limits.FILE_BYTES:
        raise InputError(
            f"{label}: is larger than the limit of {limits.FILE_BYTES // 10**6} MB. "
            "Keep only the rows and columns that you need."
        )
    return raw


def decode(raw: bytes, label: str, faults: Faults, given: str | None = None) -> str:
    if given:
        try:
            raw = raw.decode(given).encode()
        except (LookupError, UnicodeError):
            raise InputError(
                f"{label}: cannot be read as {given!r}. Leave out encoding, or give another, "
                'such as "cp1252" or "gbk".'
            ) from None
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    head = raw[:400]
    if encoding == "utf-8" and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        text = _decode_code_page(raw, label, faults)
    text = text.rstrip("\0")
    if (not text and raw.strip(b"\0\xef\xbb\xbf\xff\xfe")) or "\0" in text:
        raise InputError(f"{label}: is not a text file. Save it again as CSV UTF-8.")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _decode_code_page(raw: bytes, label: str, faults: Faults) -> str:
    # UTF-8 in which another program has typed a letter or two is still UTF-8.
    escaped = raw.decode("utf-8-sig", "surrogateescape")
    stray = re.findall("[\udc80-\udcff]", escaped[: 10**6])
    if len(re.findall("[\xc0-\u017f]", escaped[: 10**6])) > len(stray):
        faults.note(label, "is UTF-8 but for some letters, which were read as cp1252.")
        bytewise = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)}
        return escaped.translate(bytewise)
    # Only the words with unusual letters say anything about the code page.
    unusual = (word for word in re.split(rb"[\s,;]+", raw[: 10**6]) if not word.isascii())
    sample = b" ".join(list(dict.fromkeys(unusual))[:2000])
    for page in sorted(_CODE_PAGES, key=lambda page: _oddness(sample, page)):
        try:
            text = raw.decode(page)
        except UnicodeDecodeError:
            continue
        faults.note(
            label, f"is not UTF-8 and was read as {page}. If a name looks wrong, save as CSV UTF-8."
        )
        return text
    return ""


def _oddness(sample: bytes, page: str) -> float:
    """How unlike words the sample is in that code page, from 0 up. Near ties count as ties.

    General detectors need running text, and a table has only a few names to go on.
    """
    text = sample.decode(page, "replace")
    triples = zip(f" {text}", text, f"{text[1:]} ", strict=False)
    odd = _odd_character if page in _EVERYDAY else _odd_letter
    scores = [odd(page, *triple) for triple in triples if not triple[1].isascii()]
    return round(sum(scores) / max(1, len(scores)), 1)


def _odd_character(page: str, before: str, letter: str, after: str) -> int:
    """East Asian scripts' everyday characters lie together, and seldom inside a Latin word."""
    code, (low, high) = letter.encode(page, "replace"), _EVERYDAY[page]
    in_word = any("a" <= c <= "z" for c in (before, after))
    rare = len(code) != 2 or not low <= code[0] <= high or in_word
    return rare + (page != "cp932" and code[-1] < 0xA1)


def _odd_letter(page: str, before: str, letter: str, after: str) -> int:
    latin = [c.isascii() and c.isalpha() for c in (before, after)]
    if not letter.isalpha() or letter in "ƒˆªºµ":
        return letter not in ("’´–—·\xa0" if all(latin) else "’´–—“”‘«»°ºª€£·®\xa0")
    if letter.isupper() and before.islower():
        return 1
    if page == "cp1251":
        return any(latin) or (letter.isupper() and before.isalpha() and after.islower())
    ends_early = page == "cp1252" and letter in "ìòù" and latin[1]  # these end their words
    return (not (before.isascii() or after.isascii()) or letter in "ðþýÐÞÝ") + ends_early


@lru_cache(maxsize=512, typed=True)
def key(text: object) -> str:
    """The form in which headings are compared: `Discharge Rate` is `discharge_rate`."""
    return re.sub(r"[\s_-]+", "_", str(text).casefold())


def words(text: object) -> str:
    """The form in which meanings are looked for: `Décès_cumulés7j` is `deces cumules 7 j`."""
    return _words(as_name(text)[:200])


@lru_cache(maxsize=2**15)
def _words(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)|(?<=\d)(?=\D)", " ", text)
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced.casefold()))
    return " ".join(re.findall(r"[^\W_]+|%", unicodedata.normalize("NFC", bare)))


def as_name(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)


def as_text(cell: object) -> str:
    """As a user would type it: a sheet's date has a time of day, which nobody does."""
    return as_name(cell).removesuffix(" 00:00:00")


def has_control_characters(name: str) -> bool:
    return bool(re.search("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", name))
