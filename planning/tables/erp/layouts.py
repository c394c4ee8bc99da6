"""A short way to describe an ERP's export as a table, so that the one reader can read it."""

from planning.tables.definitions import words
from planning.tables.schema import Column, Kind, TableSpec


def field(name: str, headings: str, kind: Kind = Kind.CODE) -> Column:
    """The first heading is the ERP's usual label. A star marks a value that every row has."""
    label, *others = words(headings)
    return Column(name.rstrip("*"), label, kind, name.endswith("*"), tuple(others))


def layout(
    system: str, name: str, *columns: Column, sheets: str = "", signature: str = "", needs: str = ""
) -> TableSpec:
    return TableSpec(
        name=f"{system.lower()}.{name.replace(' ', '_')}",
        label=f"{system} {name}",
        help="",
        columns=columns,
        needs=words(needs),
        synonyms=words(sheets),
        system=system,
        signature=words(signature),
    )
