"""Units that goods are counted in, by their singular name."""

from contracts.extraction.tokens import Tokens, text_at, tokenize

_SYNONYMS = {
    "unit": "ea each pc pcs pce pces piece pieces stk stück шт pza pzas",
    "kg": "kgs kilo kilos kilogram kilograms kilogramme kilogrammes кг",
    "g": "gram grams gramme grammes",
    "mg": "milligram milligrams",
    "pound": "lb lbs",
    "ounce": "oz",
    "tonne": "mt mts",
    "liter": "l ltr ltrs litre litres",
    "ml": "milliliter milliliters millilitre millilitres",
    "gallon": "gal gals usg",
    "barrel": "bbl bbls",
    "meter": "mtr mtrs metre metres",
    "foot": "ft feet",
    "yard": "yd yds",
    "square foot": "sqft",
    "square meter": "sqm m2",
    "cubic meter": "cbm m3",
    "case": "cs",
    "carton": "ctn ctns",
    "pack": "pk pkg pkgs package packages packet packets",
    "pallet": "plt plts",
    "box": "bx",
    "truckload": "ftl",
    "container": "fcl",
}
_OTHERS = """ton reel batch lot bag drum roll sheet set pair kit tray tube spool coil bundle crate
    bottle vial can jar sack tote skid bale bushel load railcar dose tablet capsule syringe card
    cartridge wafer device system machine panel module board cylinder pail keg tub bin ream"""
_PHRASES = {
    ("metric", "ton"): "tonne",
    ("metric", "tonne"): "tonne",
    ("short", "ton"): "short ton",
    ("long", "ton"): "long ton",
    ("square", "foot"): "square foot",
    ("square", "meter"): "square meter",
    ("cubic", "meter"): "cubic meter",
    ("linear", "foot"): "foot",
    ("truck", "load"): "truckload",
    ("container", "load"): "container",
}


def _plural(noun: str) -> str:
    return noun + ("es" if noun.endswith(("s", "x", "ch", "sh")) else "s")


UNITS = {
    spelling: unit
    for unit, others in (_SYNONYMS | dict.fromkeys(_OTHERS.split(), "")).items()
    for spelling in (unit, _plural(unit), *others.split())
    if spelling != "gs"
}


def singular(noun: str) -> str:
    if noun.endswith("ies"):
        return noun[:-3] + "y"
    if noun.endswith(("sses", "xes", "ches", "shes")):
        return noun[:-2]
    return noun[:-1] if noun.endswith("s") and not noun.endswith("ss") else noun


def unit_at(tokens: Tokens, index: int) -> tuple[str, int] | None:
    """The unit that starts at `index`, and the index after it."""
    word = text_at(tokens, index)
    if phrase := _PHRASES.get((word, UNITS.get(text_at(tokens, index + 1), ""))):
        return phrase, index + 2
    return (UNITS[word], index + 1) if word in UNITS else None


def unit_of(text: str) -> str | None:
    """The unit that is the whole of `text`: "Pcs." is "unit", "BBLS" is "barrel"."""
    tokens = [token for token in tokenize(text) if token.text not in "./()"]
    found = unit_at(tokens, 0)
    return found[0] if found and found[1] == len(tokens) else None
