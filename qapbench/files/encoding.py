"""Tells the encoding of a text from its first bytes."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LATIN_PAGES = ("cp1252", "cp850", "cp1250", "mac_roman")
_OTHER_PAGES = ["cp1251", "cp866", "koi8_r", "cp1253", "cp932", "gb2312", "big5", "euc_kr"]
_PUNCTUATION = re.compile("[\xa0\u2013\u2014\u2019“”«»€£×]|[°²³ºª](?![^\\W\\d])")


def detect(sample: bytes) -> str:
    """A legacy code page is a guess. It can misspell a label, but never changes a digit."""
    for mark, encoding in _MARKS:
        if sample.startswith(mark):
            return encoding
    if sample.count(0) > len(sample) // 4 and b"\0\0\0" not in sample:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(sample)
    except UnicodeDecodeError:
        return _code_page(sample)
    return "utf-8"


def _code_page(sample: bytes) -> str:
    """Statistics go astray on a few accented words, so the Latin pages are judged by spelling."""
    fields = dict.fromkeys(re.split(rb"[,;\t\r\n]+", sample))
    words = b" ".join(field for field in fields if not field.isascii())[:10_000]
    for page in _LATIN_PAGES:
        if all(map(_is_latin_word, _PUNCTUATION.sub(" ", words.decode(page, "replace")).split())):
            return page
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=_OTHER_PAGES).best()
    return best.encoding if best else _LATIN_PAGES[0]


def _is_latin_word(word: str) -> bool:
    runs = re.findall(r"[^\0-\x7f]+", word)
    in_one_case = word.isupper() or not any(
        map(str.isupper, "".join(runs)[not word[0].isascii() :])
    )
    return in_one_case and all(run.isalpha() and len(run) <= 3 for run in runs)
