import json
import shutil

import pytest

from tests.support.servers import run


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def test_a_plan_is_one_json_document_made_without_django_or_leftovers(case, tmp_path):
    home = tmp_path / "home"
    home.mkdir()
    before = set(tmp_path.rglob("*"))
    env = {"HOME": str(home), "TMPDIR": str(home), "PYTHONPROFILEIMPORTTIME": "1"}

    done = run("plan", case, "--json", env=env, cwd=home)

    assert done.returncode == 0
    assert float(json.loads(done.stdout)["cost"]["total"]) == 312
    assert "planning.pipeline" in done.stderr
    assert "django" not in done.stderr
    assert set(tmp_path.rglob("*")) == before


def test_a_plan_reads_as_a_table(case):
    lines = [line.split() for line in run("plan", case).stdout.splitlines()]

    assert ["2027-01-18", "HF", "B-10", "PLANT", "2027-02-01", "100", "3"] in lines
    assert ["Total", "312.00"] in lines


def test_a_blocking_question_exits_with_3_and_its_evidence(case):
    edit(case / "documents/agreement.txt", "two (2) weeks", "[***] weeks")

    done = run("plan", case)

    assert done.returncode == 3
    assert "Blocking questions" in done.stdout
    assert "agreement.txt, page 1" in done.stdout


def test_an_infeasible_case_exits_with_4_and_its_conflict(case):
    edit(case / "demand.csv", "2027-02-01", "2027-01-04")

    done = run("plan", case)

    assert done.returncode == 4
    assert "These cannot all hold" in done.stdout


def test_bad_input_exits_with_2_and_names_the_place(case):
    edit(case / "demand.csv", "B-10", "B-99")

    done = run("plan", case, "--json")

    assert (done.returncode, done.stdout) == (2, "")
    assert all(word in done.stderr for word in ("demand.csv", "row 2", "item", "B-99"))


@pytest.mark.parametrize("limit", ["0", "nan", "soon"])
def test_a_senseless_time_limit_is_refused(case, limit):
    done = run("plan", case, "--time-limit", limit)

    assert done.returncode == 2
    assert "number of seconds" in done.stderr


def test_a_zipped_case_is_planned_and_loaded_as_it_is(case, tmp_path):
    archive = shutil.make_archive(tmp_path / "case", "zip", case)
    (scratch := tmp_path / "scratch").mkdir()

    planned = run("plan", archive, "--json", env={"TMPDIR": str(scratch)})
    loaded = run("load", archive, "--data-dir", tmp_path / "data")

    assert float(json.loads(planned.stdout)["cost"]["total"]) == 312
    assert list(scratch.iterdir()) == []
    assert "5 rows and 1 new documents" in loaded.stdout
