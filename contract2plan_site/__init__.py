"""The installation: settings, the `contract2plan` command, embedded servers and the demo."""

import os

# Contracts are confidential. These libraries report home unless told not to before their import.
os.environ.update(HAYSTACK_TELEMETRY_ENABLED="False", ORT_DISABLE_TELEMETRY="1", HF_HUB_OFFLINE="1")
