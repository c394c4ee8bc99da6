from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from contracts.ingest import Caps, IsolatedReader, UnreadableFile, ingest, ingest_isolated
from tests.support.documents import placed_lines, placed_pdf

LONG_TEXT = b"The Supplier shall deliver on time.\n" * 200_000


def children():
    commands = {
        child: child.as_dict(["cmdline"])["cmdline"] for child in psutil.Process().children()
    }
    return [child for child, words in commands.items() if "ingest.child" in " ".join(words or ())]


def test_the_child_gives_the_same_result_and_reports_progress():
    pdf, progress = placed_pdf(placed_lines(["One."]), placed_lines(["Two."])), []
    isolated = ingest_isolated("a.pdf", pdf, on_page=lambda *done: progress.append(done))
    assert isolated == ingest("a.pdf", pdf)
    assert progress == [(1, 2), (2, 2)]
    assert not children()


def test_one_child_serves_many_files_and_threads_and_outlives_a_bad_file():
    with IsolatedReader() as reader, ThreadPoolExecutor(4) as threads:
        with pytest.raises(UnreadableFile, match=r"a\.pdf: the file is empty"):
            reader.ingest("a.pdf", b"")
        first = children()
        texts = [f"File {number}." for number in range(20)]
        read = threads.map(lambda text: reader.ingest("a", text.encode(), render=False), texts)
        assert [ingested.document.text for ingested in read] == texts
        assert children() == first


@pytest.mark.parametrize(
    ("caps", "cause"),
    [
        (Caps(seconds=0.05), "reading it takes longer"),
        (Caps(seconds_a_page=0.05), "one page of it takes longer"),
        (Caps(megabytes=1), "more memory"),
    ],
)
def test_a_file_beyond_a_cap_is_stopped(caps, cause):
    with pytest.raises(UnreadableFile, match=cause):
        ingest_isolated("a.txt", LONG_TEXT, caps=caps)
    assert not children()


def test_a_crash_fails_one_file_and_the_next_is_read():
    def kill_child(done, total):
        for child in children():
            child.kill()

    with IsolatedReader() as reader:
        with pytest.raises(UnreadableFile, match="crashed"):
            reader.ingest("a.txt", LONG_TEXT[:100_000], on_page=kill_child)
        assert reader.ingest("b.txt", b"Fine.", render=False).document.text == "Fine."


def test_the_child_is_given_no_secrets(monkeypatch):
    monkeypatch.setenv("SERVICE_PASSWORD", "made up for this test")
    with IsolatedReader() as reader:
        reader.ingest("a.txt", b"Fine.", render=False)
        assert "SERVICE_PASSWORD" not in children()[0].environ()
