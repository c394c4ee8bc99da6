import errno

import pytest
from django.core.files.base import ContentFile

from contract2plan_site.storage import DurableFileStorage


class CutShort(ContentFile):
    def chunks(self, chunk_size=None):
        yield b"the first half"
        raise OSError(errno.ENOSPC, "No space left on device")


def test_a_saved_file_reads_back(tmp_path):
    store = DurableFileStorage(tmp_path)

    name = store.save("originals/ab/abc", ContentFile(b"terms"))

    assert (tmp_path / name).read_bytes() == b"terms"


def test_a_failed_save_leaves_no_half_file(tmp_path):
    with pytest.raises(OSError, match="No space"):
        DurableFileStorage(tmp_path).save("abc", CutShort(b""))

    assert list(tmp_path.iterdir()) == []
