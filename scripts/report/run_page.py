"""Chooses what the report of one run shows."""

import math
from typing import Iterator, Optional

import ripple_parts
from drawing import Chart, sheets_chart
from impedance_chart import link_impedance, visible_harmonics
from inputs import Inputs
from losses import Losses
from page import render
from quantities import brief, engineering
from request import Json
from run_tables import RunTables
from spectrum_charts import bank_spectra, capacitor_spectrum, load_spectrum
from waveform_charts import NOISE, Marks, bank_currents, ramp_and_pulse, stacked_waveforms
from waveform_limits import waveform_limits, worst_moment
from waveforms import DETAIL_PERIODS, MOST_LEGIBLE_PERIODS, Span, Trace, View


def _window(result: Json) -> Optional[Span]:
    run = result["run"]
    start = run["window_start"]
    return None if run["steady_state"] else (start, start + run["window_length"])


def _pwm(result: Json) -> Json:
    """With named axes, that of the one with the slowest carrier."""
    timers: list[Json] = [owner.get("pwm", {})
                          for owner in result.get("axes", {"": result}).values()]
    return min(timers, key=lambda pwm: float(pwm.get("realised_frequency", math.inf)))


def _span(view: View) -> str:
    return f"from {brief(round(view.start, 12), 's')} to {brief(view.end, 's')}"


def _detail(result: Json, trace: Trace, whole: View) -> tuple[Optional[float], Optional[View], str]:
    """The moment to mark, if any, the periods to show, if any, and where they lie."""
    if not result["run"]["steady_state"]:
        moment = worst_moment(result, whole)
        if close_up := trace.close_up(moment.close_up):
            return *close_up, f"round {engineering(close_up[0], 's')}, where {moment.reason}"
    if not trace.needs_detail():
        return None, None, ""
    if "output_frequency" in _pwm(result) and "axes" not in result:
        detail = trace.periods_at_crest()
        return None, detail, f"near the end, where the load current is greatest, {_span(detail)}"
    return None, trace.last_periods(), f"at the end, {_span(trace.last_periods())}"


def _waveform_charts(request: Json, trace: Trace, inputs: Inputs,
                     has_close_up: bool = True) -> Iterator[Chart]:
    result, whole = request["result"], trace.whole()
    moment, detail, where = _detail(result, trace, whole) if has_close_up else (None, None, "")
    marks = Marks(waveform_limits(result, inputs), _window(result), moment)
    views = [whole]
    has_inrush, axes = request["has_initial_voltage"], list(result.get("axes", {}))
    caption = (f"{'Steady state' if result['run']['steady_state'] else 'The run'}, {_span(whole)}. "
               "Capacitor current is positive out of the capacitor.")
    if marks.window and whole.lies_in(marks.window):
        caption += " The measurement window covers all of it."
    if whole.is_envelope:
        caption += (" Each band spans the least and greatest values in a short slice of time, so "
                    "no peak is lost.")
    if marks.limits:
        caption += " A limit is red if its check fails."
    yield sheets_chart("waveforms", "Waveforms", caption,
                       stacked_waveforms(whole, marks, has_inrush, axes, inputs.parts))
    if detail:
        title = "Switching in detail" if moment is None else "The worst moment"
        yield sheets_chart("detail", title, f"PWM periods {where}.",
                           stacked_waveforms(detail, marks, has_inrush, axes, inputs.parts))
        views.append(detail)
    if len(banks := list(result.get("capacitors", {}))) > 1:
        caption = "Positive out of the bank, for all of its parts together."
        if len(views) > 1:
            caption += " On the right are the PWM periods that are shown in detail above."
        yield Chart("bank-currents", "Current in each bank", caption,
                    bank_currents(views, banks, marks.limits))


def _impedance_charts(request: Json) -> Iterator[Chart]:
    curves, result = request["impedance"], request["result"]
    if not curves:
        return
    caption = ("Small-signal, at the link's mean voltage. A harmonic divides among the paths by "
               "their impedances, and near an anti-resonance it circulates between two of them.")
    if "supply" not in curves:
        caption += " The supply is left out, since its diode does not conduct."
    if visible_harmonics(curves):
        caption += (" The harmonics are peak amplitudes, from the closed form."
                    if curves["has_closed_form"] else
                    " The harmonics are peak amplitudes, up to the eighth, as measured.")
        if "output_frequency" in _pwm(result):
            caption += " Their sidebands are not shown."
    supply = "mains, conducting" if "mains_frequency" in result["run"] else "supply and leads"
    yield Chart("impedance", "Impedance of the link", caption, link_impedance(curves, supply))


def _parts_charts(result: Json, trace: Trace) -> Iterator[Chart]:
    has_parts = ("ramp_rms" in result["measured"]["capacitor_current"]
                 and "duty_a" in _pwm(result) and "output_frequency" not in _pwm(result)
                 and not any(check["kind"] == "shoot_through" for check in result["checks"]))
    if not has_parts or trace.period is None:
        return
    rows, period = trace.rows, trace.period
    periods = min(math.floor((rows.end - rows.start) / period + 1e-3), DETAIL_PERIODS)
    if periods == 0:
        return
    start, end = rows.end - periods * period, rows.end
    caption = ("With s the bridge's polarity, i the load current and I its mean, the ramp is "
               "s·(i − I) and the pulse is s·I, each less its own mean. Their sum is the ripple "
               "that the bridge draws, which the capacitor and the supply share.")
    if window := _window(result):
        slack = 1e-3 * period
        if (rows.start - slack <= window[0] < min(window[1], rows.end) - slack
                and window[1] <= rows.end + slack
                and window[1] - window[0] <= MOST_LEGIBLE_PERIODS * period + slack):
            start, end = window
        else:
            caption += (" These are the last periods, not the measurement window, so their RMS "
                        "values can differ from the table's.")
    yield Chart("parts", "Ramp and pulse", caption,
                ramp_and_pulse(ripple_parts.split(trace.between(start, end))))


def _capacitor_spectra(result: Json, spectra: list[Json]) -> Iterator[Chart]:
    total, frequency = spectra[0], _pwm(result).get("realised_frequency")

    def harmonics(kind: str) -> list[tuple[float, float]]:
        amplitudes = result[kind]["capacitor_current"].get("harmonics", []) if frequency else []
        return [(order * (frequency or 0), each) for order, each in enumerate(amplitudes, 1)]

    measured, predicted = harmonics("measured"), harmonics("predicted")
    if "capacitor_current.harmonic_1" in result.get("out_of_range", {}).get("figures", []):
        predicted = []
    if not total["lines"] and not measured:
        return
    caption = (f"Peak amplitudes over the window's last {engineering(1 / total['spacing'], 's')}, "
               f"every {engineering(total['spacing'], 'Hz')} up to "
               f"{engineering(total['highest'], 'Hz')}.")
    if total["rms_above"] > NOISE:
        caption += f" Another {engineering(total['rms_above'], 'A')} RMS lies above, in the grey."
    if not total["lines"]:
        caption += " There are no lines in that range."
    if not predicted:
        caption += " No closed form covers the PWM's harmonics in this run."
    yield Chart("spectrum", "Spectrum of the capacitor current", caption,
                capacitor_spectrum(total, measured, predicted))
    if any(bank["lines"] for bank in spectra[1:]):
        yield Chart("bank-spectra", "Spectrum of each bank's current",
                    "Peak amplitudes over the window, for all of a bank's parts together.",
                    bank_spectra(spectra[1:], list(result["capacitors"])))


def _spectrum_charts(result: Json, spectra: list[Json]) -> Iterator[Chart]:
    pwm, measured = _pwm(result), result["measured"]
    if spectra:
        yield from _capacitor_spectra(result, spectra)
    if "harmonics" in measured.get("load_current", {}) and "output_frequency" in pwm:
        yield Chart("load-spectrum", "Harmonics of the load current",
                    "Peak amplitudes at multiples of the output frequency"
                    + (", in phase A." if "phase_c_current" in measured else "."),
                    load_spectrum(measured["load_current"]["harmonics"], pwm["output_frequency"]))


def _trace(request: Json) -> Trace:
    return Trace(request["trace"], request["pwm_frequency"])


def picture(request: Json) -> bytes:
    charts = _waveform_charts(request, _trace(request), Inputs(request), has_close_up=False)
    failed = [check for check in request["result"]["checks"] if not check["passed"]]
    return next(charts).png(request["name"], [f"Fails: {check['message']}" for check in failed])


def html(request: Json) -> bytes:
    result, trace, inputs = request["result"], _trace(request), Inputs(request)
    charts = [*_waveform_charts(request, trace, inputs), *_parts_charts(result, trace),
              *_spectrum_charts(result, request["spectra"]), *_impedance_charts(request)]
    tables = RunTables(request)
    return render("run.html", inputs, name=request["name"], verdict=result["verdict"],
                  reason=request["reason"], warnings=result["warnings"],
                  explanation=result.get("explain"), tables=tables,
                  losses=Losses(result, tables, inputs), charts=charts)
