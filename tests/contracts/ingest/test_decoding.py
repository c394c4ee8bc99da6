import pytest

from contracts.domain.errors import BadInputError
from contracts.ingest.decoding import decode, decode_text

WESTERN = "part;name;price\r\nA-1;Fühler für Öl;12,50 €\r\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_text_is_the_same_however_it_was_encoded(encoding):
    assert decode_text(WESTERN.encode(encoding)) == WESTERN


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "supplier\nPeña S.A.\n"),
        ("cp1251", "Наименование;Цена за штуку\nБолт оцинкованный;12\nГайка стальная;7\n"),
        ("cp1250", "nazwa\nŚruba łącząca, duża\nPodkładka sprężysta\nŁożysko kulkowe małe\n"),
    ],
)
def test_a_code_page_is_recognised_and_marked_as_a_guess(encoding, text):
    decoded = decode(text.encode(encoding))
    assert (decoded.text, decoded.guessed) == (text, True)


def test_one_stray_byte_does_not_garble_the_rest():
    assert decode_text("Fühler für Öl, ".encode() + b"caf\xe9") == "Fühler für Öl, café"


def test_binary_data_is_refused():
    with pytest.raises(BadInputError, match="binary"):
        decode_text(bytes(range(256)) * 4)


def test_utf16_that_is_cut_short_is_refused():
    with pytest.raises(BadInputError, match="cut short"):
        decode_text(WESTERN.encode("utf-16")[:-1])
