import os
import stat

import pytest

from contract2plan_site.datadir import DataDir, DataDirBusyError
from contracts.domain.errors import BadInputError
from review.audit.bundle import public_key_of


def prepared(path):
    data = DataDir(path)
    data.prepare()
    return data


def test_each_installation_makes_its_own_secrets_once(tmp_path):
    first, other = prepared(tmp_path / "first"), prepared(tmp_path / "other")
    key = first.secret("secret-key")

    assert prepared(tmp_path / "first").secret("secret-key") == key != other.secret("secret-key")
    assert first.public_key.read_bytes() == public_key_of(first.signing_key.read_bytes())
    assert first.public_key.read_text() != other.public_key.read_text()


def test_data_is_private_even_in_a_folder_that_is_not(tmp_path):
    tmp_path.chmod(0o755)
    data = prepared(tmp_path)

    modes = {
        stat.S_IMODE(folder.stat().st_mode) for folder in (data.secrets, data.files, data.logs)
    }
    assert modes == {0o700}


def test_a_file_is_refused_as_a_data_folder(tmp_path):
    (tmp_path / "notes").write_text("mine")

    with pytest.raises(BadInputError, match="notes: it is a file"):
        prepared(tmp_path / "notes")


def test_another_users_folder_is_left_alone(tmp_path, monkeypatch):
    prepared(tmp_path)
    monkeypatch.setattr(os, "geteuid", lambda: tmp_path.stat().st_uid + 1)

    with pytest.raises(BadInputError, match="Run this as that user"):
        prepared(tmp_path)


def test_the_lock_has_one_holder_at_a_time(tmp_path):
    data = prepared(tmp_path)

    with data.lock(), pytest.raises(DataDirBusyError, match="already running"), data.lock():
        pass
    with data.lock():
        pass
