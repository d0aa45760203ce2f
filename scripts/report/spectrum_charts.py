"""Charts of harmonics."""

import numpy as np
from matplotlib.figure import Figure

from drawing import GREEN, INK, ORANGE, new_figure
from quantities import brief, scale_for
from waveform_charts import NOISE


def capacitor_spectrum(measured: list[float], predicted: list[float], frequency: float) -> Figure:
    figure = new_figure(2.8)
    axes = figure.subplots()
    size = max(measured + predicted)
    scale = scale_for(size if size > NOISE else 1, "A")
    hertz = scale_for(frequency * len(measured), "Hz")
    places = np.arange(1, len(measured) + 1)
    axes.bar(places, np.array(measured) * scale.factor, width=0.4, color=ORANGE, label="measured")
    if predicted:
        axes.plot(places, np.array(predicted) * scale.factor, "_", color=INK, markersize=38,
                  markeredgewidth=1.4, clip_on=False, label="closed form", gid="closed-form")
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=2, markerscale=0.45)
    axes.set_xticks(places, [f"{place * frequency * hertz.factor:.5g}" for place in places])
    axes.set_ylim(0, None if size > NOISE else 1)
    axes.set_xlabel(hertz.label("Frequency"))
    axes.set_ylabel(scale.label("Amplitude"))
    axes.grid(False, axis="x")
    return figure


def load_spectrum(amplitudes: list[float], frequency: float) -> Figure:
    """On a log axis, since the fundamental dwarfs the rest."""
    figure = new_figure(2.8)
    axes = figure.subplots()
    top = 10 ** np.ceil(np.log10(max(amplitudes) * 1.1)) if max(amplitudes) > NOISE else 1.0
    floor = top * 1e-5
    hertz = scale_for(frequency, "Hz")
    places = np.arange(1, len(amplitudes) + 1)
    axes.bar(places, np.maximum(np.array(amplitudes) - floor, 0), bottom=floor, width=0.5,
             color=GREEN, label="measured")
    axes.set_yscale("log")
    axes.set_ylim(floor, top)
    axes.minorticks_off()
    axes.yaxis.set_major_formatter(lambda value, _: brief(value, "A"))
    axes.set_xticks(places,
                    [f"{place * frequency * hertz.factor:.4g}\n×{place}" for place in places])
    axes.set_xlabel(hertz.label("Frequency") + ", and order")
    axes.set_ylabel("Amplitude (A)")
    axes.grid(False, axis="x")
    return figure
