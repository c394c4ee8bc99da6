"""Tells a run that is not marked as hidden, and still cannot be seen."""

from contracts.ingest.colours import SMALLEST_TYPE, WHITE, Colour, look_alike, read_colour
from contracts.ingest.word.package import Element, Package, value_of, whole


def is_unseen(package: Package, run: Element, *styles: str | None) -> bool:
    half_points = whole(package.setting(run, "rPr/sz", *styles))
    if 0 < half_points < 2 * SMALLEST_TYPE:
        return True
    ink = read_colour(package.setting(run, "rPr/color", *styles) or "")
    paper = ink and _paper(package, run, styles)
    return bool(ink and paper and look_alike(ink, paper))


def _paper(package: Package, run: Element, styles: tuple[str | None, ...]) -> Colour | None:
    """The colour behind a run, or None where a shape or a table's style may give one."""
    if (highlight := value_of(run, "rPr/highlight")) not in (None, "none"):
        return read_colour(highlight or "")
    lineage = [style for name in styles for style in package.lineage(name)]
    holders = [run, *run.iterancestors("p"), *lineage, *run.iterancestors("tc", "tbl")]
    for shading in (shading for holder in holders for shading in holder.iterfind("*/shd")):
        if shading.get("val", "clear") not in ("clear", "nil"):
            return None
        if shading.get("fill", "auto") != "auto":
            return read_colour(shading.get("fill", ""))
    for table in run.iterancestors("tbl"):
        table_styles = package.lineage(value_of(table, "tblPr/tblStyle"))
        if any(style.find(".//shd") is not None for style in table_styles):
            return None
    in_a_shape = next(run.iterancestors("txbxContent"), None) is not None
    return None if in_a_shape or package.has_backdrop else WHITE
