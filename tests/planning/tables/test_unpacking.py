import stat
import zipfile

import pytest

from contracts.domain.errors import BadInputError
from planning.tables import unpacked, unpacking


def zipped(tmp_path, *names, data=b"text", method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(tmp_path / "case.zip", "w", method) as archive:
        for name in names:
            archive.writestr(name, data)
    return tmp_path / "case.zip"


def files_in(archive):
    with unpacked(archive) as folder:
        found = {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}
    assert not folder.exists()
    return found


def refusal(archive):
    with pytest.raises(BadInputError, match=r"case\.zip") as refused:
        files_in(archive)
    return str(refused.value)


@pytest.mark.parametrize(
    "names",
    [
        ["plan.toml", "documents/a.txt"],
        ["plan.toml", "documents\\a.txt"],
        ["Q1/", "Q1/plan.toml", "Q1/documents/a.txt", "__MACOSX/Q1/._plan.toml", ".DS_Store"],
    ],
)
def test_a_case_is_found_however_it_was_zipped(tmp_path, names):
    assert files_in(zipped(tmp_path, *names)) == {"plan.toml", "documents/a.txt"}


def test_a_name_in_unmarked_utf8_keeps_its_accents(tmp_path):
    archive = zipped(tmp_path, "SeNNor.txt")
    archive.write_bytes(archive.read_bytes().replace(b"NN", "ñ".encode()))
    assert files_in(archive) == {"Señor.txt"}


@pytest.mark.parametrize("name", ["../up", "a/../../up", "..\\up", "C:/up", "{here}/up"])
def test_a_path_out_of_the_case_is_refused(tmp_path, name):
    assert "leads out" in refusal(zipped(tmp_path, name.format(here=tmp_path)))
    assert not (tmp_path / "up").exists()


def test_a_link_is_refused(tmp_path):
    link = zipfile.ZipInfo("documents/a.txt")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    assert "is a link" in refusal(zipped(tmp_path, link))


def test_one_file_never_hides_another(tmp_path):
    assert "twice" in refusal(zipped(tmp_path, "documents/a.txt", "documents/./a.txt"))


def test_expansion_is_bounded(tmp_path, monkeypatch):
    monkeypatch.setattr(unpacking, "MOST_EXPANDED_BYTES", 2**20)
    monkeypatch.setattr(unpacking, "MOST_MEMBERS", 2)
    assert "4 MB once unpacked" in refusal(zipped(tmp_path, "a", "b", data=bytes(2**21)))
    assert "3 files" in refusal(zipped(tmp_path, "a", "b", "c"))
    assert "unusual" in refusal(zipped(tmp_path, "a", method=zipfile.ZIP_BZIP2))


def test_a_member_that_understates_its_size_is_refused(tmp_path):
    archive = zipped(tmp_path, "a", data=bytes(2**21))
    honest, small = ((size).to_bytes(4, "little") for size in (2**21, 10))
    archive.write_bytes(archive.read_bytes().replace(honest, small))
    assert "whole ZIP" in refusal(archive)


def test_a_file_that_is_cut_short_is_refused(tmp_path):
    archive = zipped(tmp_path, "plan.toml")
    archive.write_bytes(archive.read_bytes()[:-30])
    assert "whole ZIP" in refusal(archive)
