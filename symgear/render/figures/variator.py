"""Variator power and efficiency against the overall ratio."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from math import nan
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from symgear.analyses.split.split import SplitPoint
from symgear.base.names import printable

_DASHES: tuple[Any, ...] = ("-", "--", ":", "-.")


def variator_figure(sweeps: Mapping[str, Sequence[SplitPoint]]) -> Figure:
    figure = Figure(figsize=(6.3, 4.6), layout="constrained")
    power, efficiency = figure.subplots(2, 1, sharex=True, height_ratios=(3, 2))
    legend = []
    for (name, points), dashes in zip(sweeps.items(), cycle(_DASHES)):
        ratios = [point.ratio for point in points]
        curves = (
            (power, [abs(p.ideal_power) for p in points]),
            (efficiency, [p.efficiency or nan for p in points]),
        )
        for axes, values in curves:
            axes.plot(ratios, [100 * value for value in values], dashes, color="0.65", linewidth=1)
            useful = [nan if p.circulating else 100 * value for p, value in zip(points, values, strict=True)]
            axes.plot(ratios, useful, dashes, color="black", linewidth=1.6)
        label = f"state {printable(name)}" if len(sweeps) > 1 else "no circulating power"
        legend.append(Line2D([], [], linestyle=dashes, color="black", label=label))
    legend.append(Line2D([], [], color="0.65", linewidth=1, label="power circulates"))
    power.set(ylabel="variator power, % of input\n(without losses)", ylim=(0, min(power.get_ylim()[1], 150)))
    efficiency.set(ylabel="efficiency, %", xlabel="overall ratio i")
    for axes in (power, efficiency):
        axes.grid(color="0.92")
    figure.legend(handles=legend, loc="outside upper center", ncols=min(len(legend), 4))
    return figure
