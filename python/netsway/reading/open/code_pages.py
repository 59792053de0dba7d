"""Guessing the code page of a text that is not Unicode.

chardet tells scripts apart well. The Latin code pages are harder on a few names, since each reads
the others' bytes as letters: `Plzeň` in Windows-1250 is `Plzeò` in Windows-1252. They are told by
whether the letters that come out belong to one language.
"""

import re

from netsway.base.messages import arg
from netsway.reading.log import Log

_WESTERN = "cp1252"
_CENTRAL = (
    "áčďéěíňóřšťúůýž",  # Czech
    "áäčďéíĺľňóôŕšťúýž",  # Slovak
    "ąćęłńóśźż",  # Polish
    "áéíóöőúüű",  # Hungarian
    "ăâîşţ",  # Romanian
    "čćđšž",  # Croatian and Slovene
)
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
    "cp1250": _CENTRAL,
    "iso8859-2": _CENTRAL,
    "cp1254": ("çğ\u0131\u0307öşüâîû",),  # Turkish
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),  # Lithuanian, Latvian, Estonian
}
# Western readings that are more often another page's letters: Turkish ş is þ, and Czech ě is ì.
_SUSPECT = re.compile(r"[ðþýÐÞÝ]|[ìòù]\w|õ(?!e)|û(?![tr])|ç[^\Waouãõ]|\b[ÈÌÒÙ]\w|\w[ºª³¹¾]\w")
_SIGNS = "\u2018\u2019\u2013\u2014\xa0€£°©“”"
_SURE = 0.8  # of chardet's confidence
_MOST_WORDS = 2000


def guess_code_page(data: bytes, log: Log) -> str:
    import chardet

    # Only the words tell one code page from another; the numbers would drown them.
    words = dict.fromkeys(re.findall(rb'[^\s,;"0-9]{1,80}', data))
    foreign = [word for word in words if not word.isascii()][:_MOST_WORDS] or [b""]
    guess = chardet.detect(b" ".join(foreign + list(words)[: _MOST_WORDS // 10]))
    detected, sure = str(guess["encoding"] or _WESTERN), guess["confidence"] >= _SURE
    latin = _latin_pages(foreign, detected)
    candidates = [*latin, detected] if latin and not sure else [detected, *latin]
    page = next(page for page in (*candidates, _WESTERN, "latin-1") if _decodes(data, page))

    def reading(page: str) -> str:
        oddest: bytes = max(foreign, key=lambda word: sum(byte > 127 for byte in word))
        return oddest.decode(page, "replace")

    text = (
        f"Encoding: guessed {page}, which gives {reading(page)!r} ({arg('encoding')} changes it)."
    )
    sample = b" ".join(foreign)
    rivals = [other for other in latin if sample.decode(other) != sample.decode(page, "replace")]
    usual = page == _WESTERN and not _SUSPECT.search(sample.decode(page))
    if rivals and not usual and not sure:
        log.doubt("encoding", f"{text} It could also be {rivals[0]}.", encoding=page)
    else:
        log.note(text)
    return page


def _decodes(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except (LookupError, ValueError):
        return False
    return True


def _latin_pages(words: list[bytes], detected: str) -> list[str]:
    """The Latin pages that make words of these bytes, the likeliest first."""
    sample = b" ".join(words)
    texts = {page: sample.decode(page) for page in _ALPHABETS if _decodes(sample, page)}
    texts = {page: text for page, text in texts.items() if all(map(_is_latin, text.split(" ")))}

    def merit(page: str) -> tuple[bool, bool, bool]:
        letters = {c for c in texts[page].lower() if not c.isascii() and c not in _SIGNS}
        one_language = any(letters.issubset(alphabet) for alphabet in _ALPHABETS[page])
        usual = page == _WESTERN and not _SUSPECT.search(texts[page])
        return usual, one_language, texts[page] == sample.decode(detected, "replace")

    # Names from many countries are in no one language, but only the Western page is used for them.
    pages = [page for page in texts if page == _WESTERN or merit(page)[1]]
    return sorted(pages, key=merit, reverse=True)


def _is_latin(word: str) -> bool:
    """Whether it is a word with a few accents, or a lone sign."""
    accents = [c for c in word if not c.isascii() and c not in _SIGNS]
    cased = all(part[1:] == part[1:].lower() or part.isupper() for part in re.split(r"\W", word))
    return (
        all(c.isalpha() and c not in "µªºƒˆ" for c in accents)
        and (not accents or cased)
        and 3 * len(accents) <= 2 * len(word) + 1
        and not re.search(r"£[^\W\d]", word)  # Polish Ł
    )
