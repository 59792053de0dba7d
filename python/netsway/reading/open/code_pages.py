"""Guessing the code page of a text that is not Unicode.

chardet tells scripts apart well. The Latin code pages are harder on a few names, since each reads
the others' bytes as letters: `Plzeň` in Windows-1250 is `Plzeò` in Windows-1252. They are told by
whether the letters that come out belong to one language.
"""

import re
from typing import NamedTuple

from netsway.base.messages import arg
from netsway.reading.log import Log

_WESTERN = "cp1252"
_LAST_RESORT = "latin-1"  # decodes any bytes
_CENTRAL_ALPHABETS = (
    "áčďéěíňóřšťúůýž",  # Czech
    "áäčďéíĺľňóôŕšťúýž",  # Slovak
    "ąćęłńóśźż",  # Polish
    "áéíóöőúüű",  # Hungarian
    "ăâîşţ",  # Romanian
    "čćđšž",  # Croatian and Slovene
)
# For each Latin code page, the letters beyond ASCII of each language that is written in it.
_ALPHABETS = {
    _WESTERN: (
        "àâæçéèêëîïôœùûüÿ",  # French
        "äöüßé",  # German
        "áéíóúñüàèòçï",  # Spanish and Catalan
        "áâãàçéêíóôõú",  # Portuguese
        "àèéìòù",  # Italian
        "åäöæøé",  # Nordic
        "áðéíóúýþæö",  # Icelandic
    ),
    "cp1250": _CENTRAL_ALPHABETS,
    "iso8859-2": _CENTRAL_ALPHABETS,
    "cp1254": ("çğ\u0131\u0307öşüâîû",),  # Turkish
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),  # Lithuanian, Latvian, Estonian
}
# What other pages' letters look like when they are misread as Western.
_MISREAD_AS_WESTERN = re.compile(
    r"[ðþýÐÞÝ]"  # Turkish, as in Eskiþehir for Eskişehir
    r"|[ìòù]\w"  # Czech, as in Budìjovice for Budějovice
    r"|õ(?!e)|û(?![tr])"  # Hungarian, as in Gyõr for Győr
    r"|ç[^\Waouãõ]"  # before a letter that it never precedes in French or Portuguese
    r"|\b[ÈÌÒÙ]\w"  # Czech, as in Èesko for Česko
    r"|\w[ºª³¹¾]\w"  # Polish and Romanian, as in Wroc³aw for Wrocław
)
_COMMON_SIGNS = "\u2018\u2019\u2013\u2014\xa0€£°©“”"  # beyond ASCII, but usual in any language
_FALSE_LETTERS = "µªºƒˆ"  # signs that `str.isalpha` takes for letters
_WORD = re.compile(rb'[^\s,;"0-9]{1,80}')
_LAST_ASCII_BYTE = 127
_SURE_CONFIDENCE = 0.8  # on chardet's scale from 0 to 1
_MOST_FOREIGN_WORDS = 2000
_MOST_CONTEXT_WORDS = 200  # of any kind, which show chardet the language


class _Merit(NamedTuple):
    """What speaks for a code page, the strongest sign first."""

    is_ordinary_western: bool
    is_one_language: bool
    agrees_with_chardet: bool


def guess_code_page(data: bytes, log: Log) -> str:
    """Return the likeliest code page. If another is about as likely, the log gets a doubt."""
    import chardet

    # Only the words tell one code page from another; the numbers would drown them.
    words = list(dict.fromkeys(_WORD.findall(data)))
    foreign_words = [word for word in words if not word.isascii()][:_MOST_FOREIGN_WORDS]
    if not foreign_words:
        foreign_words = [b""]
    guess = chardet.detect(b" ".join(foreign_words + words[:_MOST_CONTEXT_WORDS]))
    detected = str(guess["encoding"] or _WESTERN)
    is_sure = guess["confidence"] >= _SURE_CONFIDENCE

    sample = b" ".join(foreign_words)
    latin_pages = _latin_pages(sample, detected)
    if is_sure:
        candidates = [detected, *latin_pages, _WESTERN, _LAST_RESORT]
    else:
        candidates = [*latin_pages, detected, _WESTERN, _LAST_RESORT]
    page = next(candidate for candidate in candidates if _can_decode(data, candidate))

    example = max(foreign_words, key=_count_foreign_bytes).decode(page, "replace")
    message = f"Encoding: guessed {page}, which gives {example!r} ({arg('encoding')} changes it)."
    text = sample.decode(page, "replace")
    rivals = [other for other in latin_pages if sample.decode(other) != text]
    if rivals and not is_sure and not _is_ordinary_western(page, text):
        log.doubt("encoding", f"{message} It could also be {rivals[0]}.", encoding=page)
    else:
        log.note(message)
    return page


def _count_foreign_bytes(word: bytes) -> int:
    return sum(byte > _LAST_ASCII_BYTE for byte in word)


def _can_decode(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except (LookupError, ValueError):
        return False
    return True


def _is_ordinary_western(page: str, text: str) -> bool:
    """Tell whether the page is the Western one, and gives `Zürich` rather than `Wroc³aw`."""
    return page == _WESTERN and not _MISREAD_AS_WESTERN.search(text)


def _latin_pages(sample: bytes, detected: str) -> list[str]:
    """Return the Latin pages that make words of these bytes, the likeliest first."""
    merits = {}
    for page, alphabets in _ALPHABETS.items():
        if not _can_decode(sample, page):
            continue
        text = sample.decode(page)
        if not all(map(_is_latin_word, text.split(" "))):
            continue
        letters = set(_foreign_characters(text.lower()))
        is_one_language = any(letters.issubset(alphabet) for alphabet in alphabets)
        # Names from many countries are in no one language, but only the Western page holds such.
        if is_one_language or page == _WESTERN:
            agrees = text == sample.decode(detected, "replace")
            merits[page] = _Merit(_is_ordinary_western(page, text), is_one_language, agrees)
    return sorted(merits, key=merits.__getitem__, reverse=True)


def _foreign_characters(text: str) -> list[str]:
    return [char for char in text if not char.isascii() and char not in _COMMON_SIGNS]


def _is_latin_word(word: str) -> bool:
    """Tell whether this is a word with a few accents, like `Zürich`, or a lone sign like `€`."""
    accents = _foreign_characters(word)
    if not all(char.isalpha() and char not in _FALSE_LETTERS for char in accents):
        return False
    if accents and not all(map(_has_ordinary_case, re.split(r"\W", word))):
        return False
    # With accents on more than about two letters in three, it is another script: Ìîñêâà is Moscow.
    if 3 * len(accents) > 2 * len(word) + 1:
        return False
    return not re.search(r"£[^\W\d]", word)  # a misread Polish Ł, as in £ukasz


def _has_ordinary_case(word: str) -> bool:
    """Tell whether it is like `école`, `École` or `ÉCOLE`, and unlike the misread `MŽxico`."""
    return word[1:] == word[1:].lower() or word.isupper()
