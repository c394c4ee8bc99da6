"""The audit trail's chain and bundles, in plain Python, so that they can be checked offline."""
