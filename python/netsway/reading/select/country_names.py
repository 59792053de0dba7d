"""Which country a label means, whether it is a name, an ISO code or an M49 number.

Only whole names match. A fuzzy match would sooner or later make Eastern Africa into Uruguay.
The ISO 3166 list comes from pycountry; the table below adds how statistical offices spell them.
"""

import re
import unicodedata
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
_LONGEST_NAME = 100
# In Comtrade, _CI is the Channel Islands, _SK is Sarawak, and 492 is "Europe EU, nes".
_COMTRADES_OWN = {"_KS": "XKX", "_CI": "CHI"}
_NO_COUNTRIES = {"492"}
# As in "Sudan (...2011)". Other brackets may tell two countries apart: "Congo (Kinshasa)".
_REMARK = re.compile(r"\s*\([^()]*([0-9]{4}|former|under |incl)[^()]*\)", re.IGNORECASE)
# The IMF writes "Armenia, Rep. of". Korea, China and the Congos are known whole before this.
_FORMAL = re.compile(
    r"(?!Korea|China|Congo)(.+), (The |Islamic |Arab |Co-op\. )?"
    r"(Rep\.|Kingdom|State|Principality|Union|The)( of( the)?)?"
)
_FILLERS = frozenset({"the", "of", "and"})


def _keys(text: str) -> tuple[str, str]:
    """Its words in any order; and its letters alone, for `Viet Nam` and `Vietnam`."""
    text = unicodedata.normalize("NFKD", text.replace("&", " and "))
    text = re.sub(r"['\u2019\u0300-\u036f]", "", text)
    text = re.sub(r"\b([A-Z])\.(?=[A-Z]\b)", r"\1", text)  # U.S.A.
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())
    full = sorted(_SHORT_WORDS.get(word, word) for word in words if word not in _FILLERS)
    return " ".join(full), "".join(words)


@cache
def _index() -> dict[str, str]:
    import pycountry

    spellings: list[tuple[str, str]] = []
    for country in pycountry.countries:
        fields = dict(country)
        names = ("alpha_2", "alpha_3", "name", "official_name", "common_name")
        own = [fields[name] for name in names if name in fields] + [str(int(fields["numeric"]))]
        spellings += [(country.alpha_3, name) for name in own]
    for line in _SPELLINGS.strip().splitlines():
        code, others = line.split(" ", 1)
        spellings += [(code, name) for name in (code, *others.split("|"))]
    return {key: code for code, name in spellings for key in _keys(name)}


@lru_cache(maxsize=2**14, typed=True)
def country_of(label: Any) -> str | None:
    """The three-letter ISO code, or None if the label is no country or territory."""
    text = text_of(label).strip()[:_LONGEST_NAME]
    if re.fullmatch(r"'?[0-9]{1,3}", text):  # FAO writes '004
        text = str(int(text.lstrip("'")))
    if text.startswith("_") or text in _NO_COUNTRIES:
        return _COMTRADES_OWN.get(text)
    plain = _REMARK.sub("", text)
    spaced = re.sub(r"(?<=[a-z])(ofthe|andthe|of|and)(?=[A-Z])", " ", text)  # DemRepoftheCongo
    forms = [text, spaced, plain]
    if coded := re.fullmatch(r"([A-Z]{2,3}) ?: ?(.+)", text):  # DE:Germany
        forms.append(coded[2])
    if formal := _FORMAL.fullmatch(plain):
        forms.append(formal[1])
    index = _index()
    return next((index[key] for form in forms for key in _keys(form) if key in index), None)


def is_former(label: Any) -> bool:
    """As `Sudan (former)` and `Sudan (...2011)` are."""
    return bool(re.search(r"\b(former|fmr)\b|\(\.\.\.", str(label), re.IGNORECASE))
