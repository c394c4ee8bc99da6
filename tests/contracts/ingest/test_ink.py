import io
import math

import numpy as np
import pymupdf
import pytest
from PIL import Image

from contracts.ingest.pdf.ink import overlooked, skew_of
from contracts.ingest.pdf.pictures import picture_as_pdf
from tests.support.documents import picture_of, placed_pdf, placed_table

ROWS = [[f"KP-{n}00", "500", "12.50"] for n in range(6)]


@pytest.mark.parametrize("degrees", [-1.2, 0, 2])
def test_the_tilt_of_a_table_is_found_from_its_ink(degrees):
    scan = Image.open(io.BytesIO(picture_of(placed_pdf(placed_table(ROWS)), turn=degrees)))
    assert math.degrees(skew_of(scan, 0)) == pytest.approx(degrees, abs=0.2)


def test_a_lone_digit_beside_a_detected_line_is_found():
    pdf = placed_pdf([(20, 30, "KP-100"), (200, 30, "9"), (200, 80, "7")], size=(300, 100))
    scan = Image.open(io.BytesIO(picture_of(pdf, dpi=144)))
    line = np.array([(36, 38), (116, 38), (116, 66), (36, 66)], dtype=float)
    (quad,) = overlooked(scan, [line])
    assert quad.mean(axis=0) == pytest.approx((406, 53), abs=3)


def test_a_fax_is_stretched_to_its_true_shape():
    Image.new("1", (204, 98), 1).save(fax := io.BytesIO(), "TIFF", dpi=(204, 98))
    with pymupdf.open(stream=picture_as_pdf(fax.getvalue())) as pdf:
        assert pdf[0].rect.width == pdf[0].rect.height
