"""The words of price lists, which are kept in vocabulary.toml, and how they are matched."""

import re
import tomllib
import unicodedata
from enum import Enum, auto
from functools import lru_cache
from pathlib import Path

from contracts.domain.values import Window
from contracts.extraction.tokens import words


class Role(Enum):
    PART = auto()  # the seller's or the buyer's code
    MAKER_PART = auto()
    NAME = auto()
    SUPPLIER = auto()
    SITE = auto()
    PRICE = auto()
    TOTAL = auto()
    DISCOUNT = auto()
    CURRENCY = auto()
    UNIT = auto()  # what prices and quantities are in
    PER = auto()  # how much one price buys
    QUANTITY = auto()  # what was asked for
    FROM = auto()
    TO = auto()
    MOQ = auto()
    MOQ_AND_MULTIPLE = auto()
    LEAST_VALUE = auto()
    MULTIPLE = auto()
    PACK = auto()
    LEAD_TIME = auto()
    DELIVERY = auto()  # may hold a lead time, a delivery term or neither
    CAPACITY = auto()
    COMMITMENT = auto()
    INTERVAL = auto()
    STARTS = auto()
    ENDS = auto()
    PERIOD = auto()
    BUYING = auto()  # ERPNext's flag for a price that we pay
    NOTES = auto()
    OTHER = auto()  # known, and of no use to a plan


_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_LONG_FORMS = {
    short: word for word, forms in _DATA["short_forms"].items() for short in forms.split()
}
_SIGNS = str.maketrans({"#": " number ", "№": " number ", "%": " percent ", "@": " at ", "'": ""})
_WORD = re.compile(r"[\u3040-\u9fff]|[^\W\d_\u3040-\u9fff]+|\d+")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")


@lru_cache(maxsize=20_000)
def wording(text: str) -> str:
    """Lower-case words with short forms written out, and a space at each end."""
    plain = unicodedata.normalize("NFKC", _CAMEL.sub(" ", text.translate(_SIGNS))).casefold()
    return f" {' '.join(_LONG_FORMS.get(word, word) for word in _WORD.findall(plain))} "


class Phrases:
    def __init__(self, listing: str) -> None:
        entries = [entry.strip() for entry in listing.split(",")]
        self._whole = {wording(entry) for entry in entries if entry.startswith("=")}
        self._parts = [
            [wording(part) for part in entry.split("+")]
            for entry in entries
            if not entry.startswith("=")
        ]
        self.match = lru_cache(maxsize=2_000)(self._match)

    def _match(self, heading: str) -> bool:
        return heading in self._whole or any(
            all(part in heading for part in parts) for parts in self._parts
        )


@lru_cache(maxsize=2_000)
def spaced(word: str) -> str:
    """An ERP's "FROMQUANTITY" as its words, or nothing if they are not all words of headings."""
    for end in range(len(word), 1, -1):
        if word[:end] in _HEADING_WORDS and (end == len(word) or spaced(word[end:])):
            return f"{word[:end]} {spaced(word[end:])}".strip()
    return ""


_HEADING_WORDS = frozenset(
    word
    for text in (
        *(listing for _, listing in _DATA["roles"]),
        *_LONG_FORMS,
        _DATA["words"]["run_together"],
    )
    for word in re.findall(r"\b(?:[a-z]{3,}|to|no|id)\b", text)
)
ROLES = tuple((Role[name], Phrases(listing)) for name, listing in _DATA["roles"])
NAMING_ROLES = (Role.PART, Role.MAKER_PART, Role.NAME)
TERM_ROLES = frozenset(
    {
        Role.PRICE,
        Role.MOQ,
        Role.MOQ_AND_MULTIPLE,
        Role.LEAST_VALUE,
        Role.MULTIPLE,
        Role.LEAD_TIME,
        Role.CAPACITY,
        Role.COMMITMENT,
        Role.INTERVAL,
    }
)
WINDOWS = {Window(name): Phrases(listing) for name, listing in _DATA["windows"].items()}

PAYABLE = Phrases(_DATA["phrases"]["payable"])
NOT_PAYABLE = Phrases(_DATA["phrases"]["not_payable"])
PER_ONE = Phrases(_DATA["phrases"]["per_one"])
PRICE_WORDS = Phrases(_DATA["phrases"]["price_words"])
NEWER = Phrases(_DATA["phrases"]["newer"])
SCALED = Phrases(_DATA["phrases"]["scaled"])
MAY_BE_A_BOUND = Phrases(_DATA["phrases"]["may_be_a_bound"])
ACCUMULATED = Phrases(_DATA["phrases"]["accumulated"])
CART = Phrases(_DATA["phrases"]["cart"])
SUBSTITUTE = Phrases(_DATA["phrases"]["substitute"])
WEAK_PART = Phrases(_DATA["phrases"]["weak_part"])
BY_ORDER_DATE = Phrases(_DATA["phrases"]["by_order_date"])
ODOO = Phrases(_DATA["phrases"]["odoo"])
SAP = Phrases(_DATA["phrases"]["sap"])
ERPNEXT = Phrases(_DATA["phrases"]["erpnext"])
FREPPLE = Phrases(_DATA["phrases"]["frepple"])
MAY_NAME = Phrases(_DATA["phrases"]["may_name"])
EXTRAS = Phrases(_DATA["phrases"]["extras"])
ONE_OFF = Phrases(_DATA["phrases"]["one_off"])
DESIGNATOR = Phrases(_DATA["phrases"]["designator"])
VALUE = Phrases(_DATA["phrases"]["value"])
SUMS = Phrases(_DATA["phrases"]["sums"])
CHARGES = Phrases(_DATA["phrases"]["charges"])
LABELS = Phrases(_DATA["phrases"]["labels"])
NOTHING = Phrases(_DATA["phrases"]["nothing"])
NO_LIMIT = Phrases(_DATA["phrases"]["no_limit"])
EVERYWHERE = Phrases(_DATA["phrases"]["everywhere"])
EVERY_PART = Phrases(_DATA["phrases"]["every_part"])

DISTRIBUTOR = re.compile(
    rf"(?<![a-z])(?:{'|'.join(_DATA['words']['distributors'].split())})(?![a-z])", re.IGNORECASE
)
OWNERS = words(_DATA["words"]["owners"])
AROUND_A_LEAD_TIME = words(_DATA["words"]["around_a_lead_time"])
AROUND_A_PRICE = words(_DATA["words"]["around_a_price"])
CONTAINERS = words(_DATA["words"]["containers"])
NO_UNIT = words(_DATA["words"]["no_unit"])
COMMA_CURRENCIES = words(_DATA["words"]["comma_currencies"])
DOLLARS = words(_DATA["words"]["dollars"])
