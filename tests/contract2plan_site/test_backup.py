import json
import zipfile

import pytest
from django.core.files.storage import default_storage

from contract2plan_site.config import load_config
from contract2plan_site.datadir import DataDir
from review.services import import_case
from tests.support.servers import run


def contents(archive):
    with zipfile.ZipFile(archive) as zipped:
        names = set(zipped.namelist()) - {"manifest.json"}
        return {name: sorted(zipped.read(name).splitlines()) for name in names}


def altered(archive, change):
    with zipfile.ZipFile(archive) as zipped:
        members = {name: zipped.read(name) for name in zipped.namelist()}
    change(members)
    with zipfile.ZipFile(archive, "w") as zipped:
        for name, content in members.items():
            zipped.writestr(name, content)


@pytest.fixture
def archive(transactional_db, analyst, case, tmp_path):
    (case / "items.csv").write_text('item,name\nB-10,"Bolt\tM10 \\ ""Größe""\nzinc"\n', "utf-8")
    import_case(folder=case, actor=None)
    assert run("backup", tmp_path / "saved.zip").returncode == 0
    return tmp_path / "saved.zip"


def test_a_restored_installation_holds_the_same_rows_files_and_keys(archive, case, tmp_path):
    restored = tmp_path / "restored"

    assert run("restore", archive, "--data-dir", restored).returncode == 0

    run("backup", tmp_path / "again.zip", "--data-dir", restored)
    assert contents(tmp_path / "again.zip") == contents(archive)
    assert any(default_storage.exists(name.removeprefix("files/")) for name in contents(archive))
    public_key = DataDir(load_config().data_dir).public_key.read_text()
    assert DataDir(restored).public_key.read_text() == public_key
    (case / "documents/note.txt").write_text("New rows need the sequences to be right.")
    assert run("load", case, "--data-dir", restored).returncode == 0


def test_neither_a_backup_nor_a_restore_overwrites(archive):
    assert "exists already" in run("backup", archive).stderr
    assert "never overwrites" in run("restore", archive).stderr
    assert archive.stat().st_mode & 0o077 == 0


def test_a_backup_that_is_cut_or_too_new_is_refused_and_leaves_the_target_empty(archive, tmp_path):
    def from_the_future(members):
        manifest = json.loads(members["manifest.json"])
        manifest["migrations"].append(["review", "9999_later"])
        members["manifest.json"] = json.dumps(manifest)

    whole = archive.read_bytes()
    restore = ["restore", archive, "--data-dir", tmp_path / "restored"]

    altered(archive, from_the_future)
    assert "Upgrade" in run(*restore).stderr
    archive.write_bytes(whole)
    altered(archive, lambda members: members.pop("tables/review_user.copy"))
    assert "not a whole" in run(*restore).stderr
    archive.write_bytes(whole)
    assert run(*restore).returncode == 0
