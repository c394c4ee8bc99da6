"""Regret, instance by instance, with and without the verifier."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

_COLOURS = ("#b4442e", "#1f6f8b")


def plot_regret(arms: Mapping[str, NDArray[np.float64]], path: Path) -> None:
    figure = Figure(figsize=(7, 3.4), layout="constrained")
    axes = figure.subplots()
    for (name, regret), colour in zip(arms.items(), _COLOURS, strict=False):
        percentiles = np.linspace(0, 100, len(regret))
        axes.plot(percentiles, np.sort(regret), label=name, color=colour, linewidth=2)
    axes.set(xlabel="Percentile of instances", ylabel="Regret (USD)", xlim=(0, 100.5))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", alpha=0.25)
    axes.legend(frameon=False, loc="upper left")
    figure.savefig(path, dpi=110)
