"""The link's impedance against frequency, over the bridge's harmonics."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from drawing import BACKING, GREY, INK, RED, bank_style, new_figure
from quantities import brief
from request import Json
from waveform_charts import NOISE

MOST_NAMED_PEAKS = 4
FAINTEST_LINE = 2e-3  # Of the strongest


def visible_harmonics(curves: Json) -> list[list[float]]:
    strongest = max((amplitude for _, amplitude in curves["harmonics"]), default=0)
    return [line for line in curves["harmonics"] if line[1] > max(FAINTEST_LINE * strongest, NOISE)]


def _name_decades(axis: Axis, unit: str) -> None:
    axis.set_major_formatter(lambda value, _: brief(value, unit))
    axis.set_minor_formatter(lambda *_: "")


def _draw_impedances(axes: Axes, curves: Json, supply: str) -> None:
    frequencies = curves["frequencies"]
    axes.loglog(frequencies, curves["whole"], color=INK, linewidth=2.2, label="whole link",
                gid="whole")
    for place, (name, ohms) in enumerate(curves["banks"]):
        # A legend leaves out a label that starts with an underscore, as a name may.
        axes.plot(frequencies, ohms, label=f"bank {name}" if name else "capacitor bank",
                  gid=f"bank-{place}", **bank_style(place))
    if "supply" in curves:
        axes.plot(frequencies, curves["supply"], color=GREY, linestyle="--", label=supply)
    highest = sorted(curves["peaks"], key=lambda peak: -float(peak[1]))
    # A lossless peak or notch has no end, so the limits leave out the very sharpest points.
    low, high = np.percentile(curves["whole"], (1, 99))
    least_bank = min(np.percentile(ohms, 1) for _, ohms in curves["banks"])
    if high < 1e-9:  # The supply is a short.
        low, high = least_bank, 100 * least_bank
    top = 10 ** math.ceil(math.log10(5 * high))
    axes.set_ylim(10 ** math.floor(math.log10(low / 1.5)), top)
    for place, (frequency, ohms) in enumerate(highest):
        at = (frequency, min(ohms, top))
        axes.plot(*at, "o", color=RED, markersize=4, clip_on=False,
                  label=None if place else "anti-resonance")
        if place < MOST_NAMED_PEAKS:
            axes.annotate(brief(float(f"{frequency:.3g}"), "Hz"), at, xytext=(0, 7), color=RED,
                          textcoords="offset points", ha="center", bbox=BACKING)
    _name_decades(axes.yaxis, "Ohm")
    axes.set_ylabel("Impedance (Ω)")


def _draw_harmonics(axes: Axes, above: Axes, curves: Json) -> None:
    frequencies, amplitudes = np.transpose(visible_harmonics(curves))
    floor = FAINTEST_LINE * max(amplitudes)
    axes.vlines(frequencies, floor, amplitudes, color=INK, linewidth=1, gid="harmonics")
    axes.set_yscale("log")
    axes.set_ylim(floor, 2 * max(amplitudes))
    for frequency, _ in curves["peaks"]:
        axes.axvline(frequency, color=RED, linewidth=0.8, linestyle=":")
    strong = frequencies[amplitudes > 0.1 * max(amplitudes)]
    above.plot(strong, np.interp(strong, curves["frequencies"], curves["whole"]), "o", color=INK,
               markerfacecolor="white", markersize=4, zorder=3, label="strong harmonic")
    _name_decades(axes.yaxis, "A")
    axes.set_ylabel("Bridge's\nharmonics (A)")


def link_impedance(curves: Json, supply: str) -> Figure:
    heights = [3.4, 1.3] if visible_harmonics(curves) else [3.4]
    figure = new_figure(sum(heights) + 0.4)
    panels = figure.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    _draw_impedances(panels[0], curves, supply)
    if len(panels) > 1:
        _draw_harmonics(panels[1], panels[0], curves)
    panels[0].legend(loc="upper left", bbox_to_anchor=(1.01, 1), labelspacing=0.25)
    panels[-1].set_xlim(curves["frequencies"][0], curves["frequencies"][-1])
    _name_decades(panels[-1].xaxis, "Hz")
    panels[-1].set_xlabel("Frequency (Hz)")
    figure.align_ylabels()
    return figure
