"""When a process that reads or verifies collects its garbage."""

import gc


def collect_garbage_seldom() -> None:
    """Such work keeps nearly all the objects that it makes, and each collection visits them."""
    gc.set_threshold(100_000)
