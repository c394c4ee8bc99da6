"""What any release stored opens whole in this one. Never make a release's files again."""

import json
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.support.servers import run

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/backup.zip"))

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def bundled_cost(release):
    with ZipFile(release / "bundle.zip") as bundle:
        return sum(map(float, json.loads(bundle.read("cost.json")).values()))


def test_there_is_a_release_to_open():
    assert RELEASES


@each_release
def test_its_backup_is_restored_and_opens_whole(release, tmp_path):
    assert run("restore", release / "backup.zip", "--data-dir", tmp_path / "data").returncode == 0
    reopen = [sys.executable, "-m", "tests.released.reopen"]
    opened = json.loads(run(tmp_path / "data", command=reopen).stdout)
    assert (opened["broken_pages"], opened["chain_faults"]) == ([], [])
    assert [opened["cost"], *opened["costs_now"]] == pytest.approx([bundled_cost(release)] * 3)


@each_release
def test_its_case_folder_gives_the_same_plan(release, tmp_path):
    with ZipFile(release / "case.zip") as case:
        case.extractall(tmp_path)
    report = json.loads(run("plan", tmp_path, "--json").stdout)
    assert float(report["cost"]["total"]) == pytest.approx(bundled_cost(release))


@each_release
def test_its_bundle_is_sound(release):
    checked = run(
        "verify-audit", release / "bundle.zip", "--public-key", release / "signing-key.pub"
    )
    assert checked.returncode == 0, checked.stdout
