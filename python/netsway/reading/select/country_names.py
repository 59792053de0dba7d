"""Which country a label means, whether it is a name, an ISO code or an M49 number.

Only whole names match. A fuzzy match would sooner or later make Eastern Africa into Uruguay.
The ISO 3166 list comes from pycountry; the table below adds how statistical offices spell them.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

from netsway.reading.cells import text_of

# An ISO code, then other names and codes. The numbers are Comtrade's, for customs areas.
_SPELLINGS = """
ANT Netherlands Antilles|Neth. Antilles|530
ARE UAE
ATF French Southern and Antarctic Territories|Fr. South Antarctic Terr.
ATF French Southern and Antarctic Lands
BEL Belgium-Luxembourg|58
BES Bonaire|Sint Bonaire|Caribbean Netherlands|Bonaire, Saint Eustatius and Saba
BIH Bosnia|Bosnia-Herzegovina
BLM Saint Barthelemy|Saint Barts
BOL Bolivia (Plurinational State of)
BRN Brunei
CCK Cocos Islands
CHE Switzerland, Liechtenstein|757
CHI Channel Islands|830
CHN China, mainland|Mainland China|China, P.R.: Mainland|China (People's Republic of)|P.R. China
CIV Ivory Coast
COD DR Congo|DRC|Congo (Kinshasa)|Congo, Dem. Rep.|Congo DR|Zaire|ZAR|Dem. Congo
COG Congo (Brazzaville)|Congo, Rep.
CPV Cape Verde
CSK Czechoslovakia|200
CYM Cayman
DDR East Germany|German Democratic Republic|East Germany (GDR)|278
DEU West Germany|280
EGY Egypt, Arab Rep.
ETH Ethiopia PDR|230|Ethiopia, The Federal Dem. Rep. of
FLK Falkland Islands|Falklands
FRA France, Monaco|251
FRO Faeroe Islands
FSM Micronesia|FS Micronesia|Micronesia, Fed. Sts.
GBR UK|Great Britain|Britain|United Kingdom of Great Britain
GRC EL
HKG China, Hong Kong SAR|Hong Kong, China|China, P.R.: Hong Kong|Hong Kong SAR
HMD Heard and McDonald Islands
IND 699
IOT Br. Indian Ocean Terr.
IRN Iran, Islamic Rep.
ITA 381
KOR Korea|Korea, Rep.|Korea, South
LAO Lao PDR|Laos
LBY Libyan Arab Jamahiriya
MAC Macau|China, Macao SAR|Macao, China|Macau, China|China, P.R.: Macao|Macao SAR
MAF Saint Martin
MDA Moldova
MKD Macedonia|Macedonia, FYR|TFYR of Macedonia|The former Yugoslav Republic of Macedonia|FYROM
MMR Burma|Myanmar (Burma)
MNP N. Mariana Isds|Northern Marianas
NLD Netherlands (Kingdom of the)|Holland
NOR Norway, Svalbard and Jan Mayen|579
PCN Pitcairn Islands
PRK Korea, Dem. Rep.|Korea, DPR|Korea, Dem. People's|Korea, North|DPRK
PSE Palestine|West Bank and Gaza|Occupied Palestinian Territory|Palestinian Territories|WBG
ROU ROM
RUS Russia
SCG Serbia and Montenegro|891
SDN Sudan (former)|Fmr Sudan|736
SGS South Georgia and the South Sandwich Isds
SHN Saint Helena
SJM Svalbard and Jan Mayen Islands
STP Sao Tome and Pricipe
SOM Somalia, Fed. Rep.|Federal Republic of Somalia
SUN USSR|Soviet Union|810
SVK Slovak Republic
SWZ Swaziland
SXM Sint Maarten|Saint Maarten
SYR Syria
TCA Turks and Caicos
TLS East Timor|TMP
TUR Turkey
TWN Taiwan|Other Asia, nes|Chinese Taipei|Taipei, China|China, Taiwan Province of|Taiwan, China|S19
TWN 490
TZA Tanzania
UMI US Minor Outlying Islands|US Misc. Pacific Isds
USA U.S.|U.S.A.|USA, Puerto Rico and US Virgin Islands|842|841
VAT Holy See|Vatican|Vatican City|Holy See (Vatican)
VCT Saint Vincent
VEN Venezuela, RB|Venezuela, Rep. Bolivariana de
VGB Virgin Islands (UK)
VIR US Virgin Islands|United States Virgin Islands
WLF Wallis and Futuna Islands
XKX Kosovo|Republic of Kosovo|KSV|XK|XKO|XKV|KOS|412
YEM Yemen, Rep.|North Yemen
YMD South Yemen|Democratic Yemen|720
YUG Yugoslavia|Yugoslav SFR|890
"""
# Short words are spelt out, so that `St. Vincent` and `Saint Vincent` are one name.
_SHORT_WORDS = {
    "st": "saint",
    "rep": "republic",
    "dem": "democratic",
    "fed": "federated",
    "sts": "states",
    "isds": "islands",
    "isl": "islands",
    "is": "islands",
    "island": "islands",
    "br": "british",
    "fr": "french",
    "terr": "territories",
    "territory": "territories",
}
_LONGEST_NAME = 100  # characters that are looked at
_CACHED_LABELS = 2**14
# Comtrade's own codes begin with "_", and are not ISO's: _CI is the Channel Islands and not Côte
# d'Ivoire, and _SK is Sarawak. Only these two are matched.
_COMTRADES_OWN = {"_KS": "XKX", "_CI": "CHI"}
_NO_COUNTRIES = {"492"}  # Monaco for ISO, but "Europe EU, nes" for Comtrade
# As in "Sudan (...2011)". Other brackets may tell two countries apart: "Congo (Kinshasa)".
_REMARK = re.compile(r"\s*\([^()]*([0-9]{4}|former|under |incl)[^()]*\)", re.IGNORECASE)
# The IMF writes "Armenia, Rep. of". The endings of Korea, China and Congo tell two apart.
_FORMAL = re.compile(
    r"(?!Korea|China|Congo)(?P<name>.+), (The |Islamic |Arab |Co-op\. )?"
    r"(Rep\.|Kingdom|State|Principality|Union|The)( of( the)?)?"
)
_FILLERS = frozenset({"the", "of", "and"})
_NUMBER = re.compile(r"'?[0-9]{1,3}")  # FAO writes '004
_GLUED_FILLER = re.compile(r"(?<=[a-z])(ofthe|andthe|of|and)(?=[A-Z])")  # DemRepoftheCongo
_GLUED_WORDS = re.compile(r"(?<=[a-z])(?=[A-Z])")  # SouthAfrica
_CODE_AND_NAME = re.compile(r"[A-Z]{2,3} ?: ?(?P<name>.+)")  # DE:Germany
_APOSTROPHE_OR_ACCENT = re.compile(r"['\u2019\u0300-\u036f]")
_DOTTED_INITIAL = re.compile(r"\b([A-Z])\.(?=[A-Z]\b)")  # U.S.A.
_ISO_NAME_FIELDS = ("alpha_2", "alpha_3", "name", "official_name", "common_name")


def _lookup_keys(name: str) -> tuple[str, str]:
    """Return the two forms under which a name is looked up.

    The first has its full words in sorted order, so that `Korea, Rep.` is `Republic of Korea`. The
    second has its letters alone, so that `Viet Nam` is `Vietnam`.
    """
    text = unicodedata.normalize("NFKD", name.replace("&", " and "))  # which splits off accents
    text = _APOSTROPHE_OR_ACCENT.sub("", text)
    text = _DOTTED_INITIAL.sub(r"\1", text)
    text = _GLUED_WORDS.sub(" ", text)
    words = re.findall(r"[^\W_]+", text.casefold())
    full_words = [_SHORT_WORDS.get(word, word) for word in words if word not in _FILLERS]
    return " ".join(sorted(full_words)), "".join(words)


def _all_spellings() -> Iterator[tuple[str, str]]:
    """Yield each ISO code with each of its names: first the standard's, then `_SPELLINGS`."""
    import pycountry

    for country in pycountry.countries:
        fields = dict(country)
        for field in _ISO_NAME_FIELDS:
            if field in fields:
                yield country.alpha_3, fields[field]
        yield country.alpha_3, str(int(fields["numeric"]))
    for line in _SPELLINGS.strip().splitlines():
        code, names = line.split(" ", 1)
        for name in (code, *names.split("|")):
            yield code, name


@cache
def _code_by_key() -> dict[str, str]:
    codes = {}
    for code, name in _all_spellings():
        for key in _lookup_keys(name):
            codes[key] = code
    return codes


@lru_cache(maxsize=_CACHED_LABELS, typed=True)
def country_of(label: Any) -> str | None:
    """Return the three-letter ISO code, or None if the label is no country or territory."""
    text = text_of(label).strip()[:_LONGEST_NAME]
    if _NUMBER.fullmatch(text):
        text = str(int(text.lstrip("'")))
    if text.startswith("_") or text in _NO_COUNTRIES:
        return _COMTRADES_OWN.get(text)
    codes = _code_by_key()
    for name in _possible_names(text):
        for key in _lookup_keys(name):
            if key in codes:
                return codes[key]
    return None


def _possible_names(text: str) -> list[str]:
    """Return the text, and then what is left without each kind of addition that offices make."""
    without_remark = _REMARK.sub("", text)
    names = [text, _GLUED_FILLER.sub(" ", text), without_remark]
    coded = _CODE_AND_NAME.fullmatch(text)
    if coded:
        names.append(coded["name"])
    formal = _FORMAL.fullmatch(without_remark)
    if formal:
        names.append(formal["name"])
    return names


def is_former(label: Any) -> bool:
    """Tell whether a label names a country in old borders, as `Fmr Sudan` or `Sudan (...2011)`."""
    return bool(re.search(r"\b(former|fmr)\b|\(\.\.\.", str(label), re.IGNORECASE))
