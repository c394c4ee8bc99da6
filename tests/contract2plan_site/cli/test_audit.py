from pathlib import Path

from contract2plan_site.datadir import DataDir
from tests.support.servers import run

RELEASED = Path(__file__).parents[2] / "released" / "0.1.0"


def test_a_sound_bundle_passes_without_django():
    key = RELEASED / "signing-key.pub"
    env = {"PYTHONPROFILEIMPORTTIME": "1"}

    done = run("verify-audit", RELEASED / "bundle.zip", "--public-key", key, env=env)

    assert done.returncode == 0
    assert "review.audit.bundle" in done.stderr
    assert "django" not in done.stderr


def test_a_bundle_from_another_installation_exits_with_1(tmp_path):
    other = DataDir(tmp_path)
    other.prepare()

    done = run("verify-audit", RELEASED / "bundle.zip", "--public-key", other.public_key)

    assert done.returncode == 1
    assert "FAULT" in done.stdout
