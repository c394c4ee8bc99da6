"""A photograph or a scanner's image file, as a PDF with a page for each frame."""

import io
import warnings

import pymupdf
from PIL import Image, ImageOps, ImageSequence

from contracts.domain.errors import BadInputError
from contracts.ingest.limits import MOST_PIXELS, MOST_SCANNED_PAGES, hold_to
from contracts.ingest.pdf.engine import LOCK

_FORMATS = ("PNG", "JPEG", "TIFF", "GIF", "WEBP", "BMP")
_LONGER_SIDE = 842  # points, as of A4
_MOST_KEPT = 4_200  # pixels along the longer side: 360 to the inch


def picture_as_pdf(data: bytes) -> bytes:
    try:
        with warnings.catch_warnings(action="ignore"), LOCK, pymupdf.open() as pdf:
            picture = Image.open(io.BytesIO(data), formats=_FORMATS)
            is_paged = picture.format == "TIFF"
            hold_to(MOST_SCANNED_PAGES, getattr(picture, "n_frames", 1) * is_paged, "scanned pages")
            for frame in ImageSequence.Iterator(picture) if is_paged else [picture]:
                hold_to(MOST_PIXELS, frame.width * frame.height, "pixels")
                _add_page(pdf, frame, is_photo=picture.format in ("JPEG", "MPO"))
            return bytes(pdf.tobytes(deflate=True, no_new_id=True))
    except Image.DecompressionBombError as error:
        raise BadInputError(f"it has more pixels than the limit of {MOST_PIXELS:,}") from error
    except (OSError, SyntaxError, EOFError) as error:
        raise BadInputError("the picture is cut short or damaged") from error


def _add_page(pdf: pymupdf.Document, frame: Image.Image, *, is_photo: bool) -> None:
    across, down = map(float, frame.info.get("dpi", (1, 1)))
    if across > 0 and 0.2 < down / across < 5:  # a fax has oblong pixels
        frame.load()
        frame = frame.resize((frame.width, round(frame.height * across / down)))
    shown = _on_white(ImageOps.exif_transpose(frame))
    shown.thumbnail((_MOST_KEPT, _MOST_KEPT))
    encoded = io.BytesIO()
    shown.save(encoded, "JPEG" if is_photo else "PNG", quality=92, compress_level=1)
    scale = _LONGER_SIDE / max(shown.size)
    page = pdf.new_page(width=max(1, shown.width * scale), height=max(1, shown.height * scale))
    page.insert_image(page.rect, stream=encoded.getvalue(), keep_proportion=False)


def _on_white(frame: Image.Image) -> Image.Image:
    if frame.mode.startswith("I"):
        return frame.point(lambda level: level / 256).convert("L")
    if not frame.has_transparency_data:
        return frame.convert("L" if frame.mode in ("1", "L") else "RGB")
    paper = Image.new("RGBA", frame.size, "white")
    return Image.alpha_composite(paper, frame.convert("RGBA")).convert("RGB")
