from benchmarks.fault_injection import FAULTS, LET_THROUGH, NO_CHECKS, measure


def test_faults_that_would_pass_unchecked_are_all_caught():
    counts = measure(4 * len(FAULTS), seed=7)

    assert sum(counts[name, NO_CHECKS] for name in FAULTS) > len(FAULTS)
    assert [name for name in FAULTS if counts[name, LET_THROUGH]] == []
