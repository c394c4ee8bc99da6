import os

from contract2plan_site.cli.console import results_only, show


def test_what_a_library_prints_stays_out_of_the_results(capfd):
    with results_only():
        os.write(1, b"solver chatter")

    assert capfd.readouterr() == ("", "solver chatter")


def test_a_document_cannot_steer_the_terminal(capfd):
    show("price\x1b[2J\rlist")

    assert capfd.readouterr().out == "price [2J list\n"
