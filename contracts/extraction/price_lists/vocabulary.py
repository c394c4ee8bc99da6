"""The words that head the columns of price lists.

A listing holds phrases between commas. A phrase matches anywhere in a heading; with "=" in front
it must be the whole heading, and "a + b" needs both parts.
"""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache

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
    UNIT = auto()  # what one price buys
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
    NOTES = auto()
    OTHER = auto()  # known, and of no use to a plan


_SHORT_FORMS = {
    "quantity": "qty qnty quantities quant qte qté menge anz anzahl cantidad quantité quantità",
    "minimum": "min minimal mindest minimo mínimo mínima",
    "maximum": "max maximal",
    "number": "no nr num nbr numbers nummer",
    "maker": "mfr mfg manf manuf manufacturer manufacture manufacturers mfgr hersteller",
    "multiple": "mult multi multiples",
    "extended": "ext extd extension",
    "price": "prices pricing preis prix precio prezzo preço prijs pris cena цена стоимость",
    "cost": "costs",
    "part": "parts",
    "item": "items",
    "product": "products prod",
    "order": "orders ord",
    "catalog": "cat catalogue",
    "description": "desc descr descriptions",
    "supplier": "vendor distributor seller lieferant proveedor fournisseur",
    "standard": "std",
    "amount": "amt",
    "note": "notes remark remarks comment comments bemerkung примечание",
    "break": "breaks",
    "tier": "tiers",
    "reference": "ref",
}
_LONG_FORMS = {short: word for word, listing in _SHORT_FORMS.items() for short in listing.split()}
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

    def match(self, heading: str) -> bool:
        return heading in self._whole or any(
            all(part in heading for part in parts) for parts in self._parts
        )


def _any_of(nouns: str, endings: str) -> str:
    return ", ".join(f"{noun} {end}" for noun in nouns.split() for end in endings.split())


# The first match decides, so the look-alikes that must be passed over come early.
ROLES: tuple[tuple[Role, Phrases], ...] = tuple(
    (role, Phrases(listing))
    for role, listing in (
        (Role.TOTAL, "total price, total cost, total amount, total value, price total, cost total"),
        (
            Role.OTHER,
            """fee, tooling, setup, set up, nre, freight cost, shipping cost, shipping price,
            delivery cost, delivery charge, handling, tariff, surcharge, target, budget, previous,
            old, prior, last price, saving, savings, margin, markup, variance, difference,
            increase, change, weight, url, link, image, datasheet, attrition, backorder, on hand,
            reorder, safety, temperature, voltage, warranty, shelf life, payment, estimated annual,
            eau, forecast, =price list, price list name, =pricelist, factory pack, factory stock,
            customer reference, price date, price updated, price source, price type, price status,
            cost center, cost centre, hs code, htsus, page number, =line number, =serial number,
            minimum stock, stock minimum, maximum stock, resource, cost type, =tax, tax rate,
            tax amount, vat rate, vat amount, gst rate, duty, exchange rate, conversion rate""",
        ),
        (
            Role.STARTS,
            "valid from, effective from, start date, date start, effective start, "
            "effective date, =effective, gültig ab",
        ),
        (
            Role.ENDS,
            "valid to, valid until, valid upto, valid up to, valid through, valid till, "
            "end date, date end, effective end, effective to, expiry, expiration, expires, "
            "gültig bis",
        ),
        (
            Role.MOQ_AND_MULTIPLE,
            "minimum multiple, moq multiple, moq spq, moq mpq, minimum + and multiple",
        ),
        (
            Role.COMMITMENT,
            "commitment, committed, take or pay, minimum + annual, minimum + yearly, "
            "minimum + monthly, minimum + quarterly, minimum + per year, minimum + per month, "
            "minimum + per quarter",
        ),
        (
            Role.CAPACITY,
            "capacity + month, capacity + monthly, capacity + week, capacity + weekly, "
            "capacity + year, capacity + annual, capacity + quarter, capacity + quarterly, "
            "supply capacity, production capacity, supply ability, allocation, =cap, supply cap, "
            "volume cap, cap + month, cap + monthly, cap + week, cap + weekly, cap + annual, "
            "cap + year, cap + quarter, cap + quarterly, maximum + month, maximum + monthly, "
            "maximum + per week, maximum + weekly, maximum + quarter, maximum + quarterly, "
            "maximum + year, maximum + annual, monthly limit",
        ),
        (Role.INTERVAL, "order interval, order frequency, between order"),
        (
            Role.LEAD_TIME,
            "lead time, lead times, leadtime, lead weeks, lead days, =lead, lt, l t, aro, "
            "delivery time, delivery period, delivery days, delivery weeks, production time, "
            "turnaround, turn time, build time, =delay, lieferzeit, délai, plazo de entrega, "
            "tiempo de entrega, срок поставки, 交期, 货期",
        ),
        (
            Role.LEAST_VALUE,
            "minimum + order value, minimum + order amount, minimum spend, minimum line value, "
            "=mov, mindestbestellwert",
        ),
        (Role.PACK, "minimum + pack, minimum + packing, minimum + package"),
        (
            Role.MULTIPLE,
            "multiple, increment, increments, order step, rounding quantity, rounding value, "
            "batch size, lot size, sold in",
        ),
        (
            Role.MOQ,
            "moq, m o q, minimum order, order minimum, minimum purchase, minimum buy, "
            "size minimum, sizeminimum, minimum quantity, quantity minimum, =minimum, "
            "mindestbestellmenge, mindestmenge, mindestabnahme, pedido mínimo, "
            "minimum de commande, 起订量, 最小订购量",
        ),
        (
            Role.FROM,
            "quantity from, from quantity, =from, break quantity, quantity break, "
            "price quantity, price break quantity, at quantity, quantity range, quantity tier, "
            "tier quantity, volume tier, volume band, quantity band, volume range, volume break, "
            "order size, scale quantity, threshold, =break, =breakpoint, =price break, staffel, "
            "staffelmenge, ab quantity",
        ),
        (
            Role.TO,
            "quantity to, to quantity, =to, =up to, quantity up to, maximum quantity, "
            "quantity maximum, maximum order, size maximum, sizemaximum, =maximum",
        ),
        (
            Role.UNIT,
            "=unit, =units, uom, u o m, =um, =u m, =unit of measure, =unit of measurement, "
            "=unit of sale, =selling unit, =sales unit, =order unit, =purchase unit, "
            "=price unit, =price per, =price for, =price basis, =per, =as per, =basis, =sold by, "
            "=sold as, =einheit, =preiseinheit, =unidad, =ед, =ед изм, =单位",
        ),
        (
            Role.CURRENCY,
            "=currency, =currency code, =currency id, =price currency, =cost currency, =curr, "
            "=cur, =ccy, =währung, =moneda, =devise, =валюта, =币种",
        ),
        (
            Role.DISCOUNT,
            "=discount, =disc, discount percent, disc percent, percent discount, percent off, "
            "discount rate, =rabatt",
        ),
        (
            Role.TOTAL,
            "total, subtotal, extended, amount, =order price, line price, line cost, line value, "
            "net value, =sum, gesamt, gesamtpreis, summe, betrag, importe, montant, сумма, 金额, "
            "总价, 小计",
        ),
        (
            Role.PRICE,
            "price, cost, =rate, unit rate, rate per, net rate, unitprice, msrp, rrp, mrp, "
            "=each, =ea, =list, =net, =wholesale, =retail, =u p, einzelpreis, stückpreis, "
            "listenpreis, nettopreis, 单价, 价格, 単価",
        ),
        (
            Role.PACK,
            "spq, mpq, pack quantity, pack size, packing quantity, package quantity, "
            "standard pack, standard package, case quantity, case pack, box quantity, "
            "carton quantity, reel quantity, reel size, per pack, per box, per case, per carton, "
            "per reel, quantity ctn, pcs ctn, quantity box, quantity case, packing unit, =pack, "
            "vpe, verpackungseinheit, кол во в уп",
        ),
        (
            Role.OTHER,
            "available, avail, in stock, =stock, stock quantity, stock status, inventory, "
            "shipped, received, =purch",
        ),
        (
            Role.QUANTITY,
            "quantity, q ty, =volume, order volume, annual volume, =pcs, =pieces, =ordered, "
            "кол во, количество, 数量",
        ),
        (
            Role.DELIVERY,
            "delivery, incoterm, incoterms, shipment, shipping, dispatch, ships in, "
            "availability, trade term, trade terms, price term, lieferbedingungen",
        ),
        (Role.NOTES, "note, conditions, =terms, 备注"),
        (
            Role.MAKER_PART,
            "mpn, maker part, maker number, maker p n, maker pn, maker code, maker sku, "
            "oem part, oem number, 型号",
        ),
        (
            Role.NAME,
            "description, =name, =particulars, =goods, =commodity, =designation, =details, "
            "=title, name of goods, beschreibung, bezeichnung, désignation, descripción, "
            "descrizione, наименование, товар, 品名, 名称, "
            + _any_of("item part product material article", "name"),
        ),
        (
            Role.PART,
            "sku, pn, p n, ipn, partno, partnumber, model, =code, =reference, =part, =item, "
            "=product, =material, =article, =component, =catalog, =style, =product template, "
            "=product variant, =product tmpl id, =artikel, artikelnummer, artikel number, "
            "art number, código, référence, артикул, 料号, order code, stock code, stock number, "
            "supplier part, customer part, buyer part, our part, your part, lcsc, mouser number, "
            "digi key, digikey, "
            + _any_of(
                "item part product material article catalog component", "number code id reference"
            ),
        ),
        (
            Role.SUPPLIER,
            "=supplier, =supplier name, =supplier code, =supplier id, =supplier number, "
            "=partner id",
        ),
        (
            Role.SITE,
            "=site, =site code, =plant, =ship to, =ship to site, =destination, =region, "
            "=delivery site",
        ),
        (
            Role.OTHER,
            "maker, brand, category, package, packaging, rohs, =type, =status, =index, =number, "
            "=line, =pos, =size, =color, =colour, =tier, =value, footprint, designator, =date, "
            "=location, lifecycle",
        ),
    )
)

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
NAMING_ROLES = (Role.PART, Role.MAKER_PART, Role.NAME)

# Of several price columns, the one that a business buyer pays.
PAYABLE = Phrases(
    "net, your, contract, agreed, quoted, new, discounted, after discount, wholesale, trade, "
    "dealer, final, excl, excluding, ex vat, ex gst, опт, оптовая, nettopreis"
)
NOT_PAYABLE = Phrases(
    "list, retail, msrp, rrp, mrp, gross, regular, incl, including, inc vat, inc gst, sample, "
    "before discount, розница, розничная, listenpreis"
)
PER_ONE = Phrases("unit, each, ea, piece, pc, pcs, unitprice, einzelpreis, stückpreis, шт, 单价")
# These also head the lower bound of a tier.
MAY_BE_A_BOUND = Phrases("=minimum, =minimum quantity, =quantity minimum")
# A cart's own pack column says what would be bought, not what must be.
CART = Phrases("requested quantity, quantity requested")
SUBSTITUTE = Phrases("actual purchase, alternate, alternative, substitute, replacement")
WEAK_PART = Phrases("=item, =item number, =reference, =code, =material, =product, =component")
BY_ORDER_DATE = Phrases("order, ordered")
PRICE_WORDS = Phrases("price, cost, rate, rates")

ODOO = Phrases("=product template, =product variant, =product tmpl id, =partner id")
FREPPLE = Phrases("size minimum, size multiple, size maximum, sizeminimum, sizemultiple")

SUMS = Phrases(
    "=total, =totals, =subtotal, =sub total, =grand total, =order total, =total amount, "
    "=total price, =total cost, =total due, =merchandise total, =net total, =sum, =summe, "
    "=gesamt, =gesamtbetrag, =zwischensumme, =итого, =合计"
)
CHARGES = Phrases(
    "=freight, =shipping, =delivery, =carriage, =postage, =handling, =packing, =tax, =vat, =gst, "
    "=discount, =stencil, =tooling, =setup, =set up, =nre, fee, fees, freight charge, "
    "freight charges, freight cost, shipping charge, shipping charges, shipping cost, "
    "shipping and handling, shipping handling, sales tax, setup charge, set up charge, "
    "tooling charge, tooling cost, stencil cost, bank charge, one time, one off, versand, "
    "versandkosten, mwst"
)
NOTHING = Phrases("=, =n a, =na, =null, =nan, =x, =not applicable")
NO_LIMIT = Phrases("=none, =nil, =number, no minimum, no moq, no limit, no cap, unlimited, =any")

WINDOWS = {
    "week": Phrases("week, weekly, wk"),
    "month": Phrases("month, monthly, mo, mth"),
    "quarter": Phrases("quarter, quarterly, qtr"),
    "year": Phrases("year, yearly, annual, annually, annum, yr"),
}
INCOTERMS = (
    "EXW",
    "FCA",
    "FAS",
    "FOB",
    "CFR",
    "CIF",
    "CPT",
    "CIP",
    "DAP",
    "DPU",
    "DDP",
    "DAT",
    "DDU",
)
# Where these are quoted, "1.250" may well be a thousand and a quarter.
COMMA_CURRENCIES = frozenset(
    {
        "EUR",
        "BRL",
        "RUB",
        "PLN",
        "CZK",
        "SEK",
        "NOK",
        "DKK",
        "TRY",
        "HUF",
        "IDR",
        "VND",
        "ARS",
        "CLP",
    }
)
# In a part's column, these start a remark.
LABELS = Phrases(
    "=note, =moq, minimum order, lead time, =delivery, delivery time, delivery terms, payment, "
    "validity, valid until, incoterm, incoterms, price basis, =currency, =terms, =shipment, "
    "=warranty"
)
AROUND_A_LEAD_TIME = words(
    "about approx approximately ca within up to or maximum aro after receipt of order po from "
    "date business working work calendar typical typically standard lead time ship ships in est "
    "estimated factory w d h s"
)
AROUND_A_PRICE = words("each ea pc pcs piece unit net apiece only шт")
CONTAINERS = words("box pack case carton reel bag roll tray tube pallet set kit drum bundle spool")
EVERYWHERE = Phrases("=all, =any, =all sites, =all plants, =all locations, =global, =worldwide")
EVERY_PART = Phrases("=all, =all parts, =all items, =all products")
