"""Times from moving a control of `qcm explore` to the painted plot, in a headless browser."""

import statistics
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Row, duration
from tests.browser import exploring

_CHANGES = [("rapidity", name, "window 0") for name in ("pt_min", "blur_onset", "strangeness")]
_CHANGES += [("participants", name, "distribution") for name in ("balance", "strangeness")]
_TIMED_CHANGE = """([control, value, plotted]) => new Promise(done => {
    const named = name => Bokeh.documents[0].get_model_by_name(name), start = performance.now()
    const signal = named(plotted).properties.data.change
    const painted = () => requestAnimationFrame(() => requestAnimationFrame(
        () => done((performance.now() - start) / 1000)))
    signal.connect(function once() { signal.disconnect(once); setTimeout(painted) })
    named(control).value = value
})"""


def rows() -> Iterator[Row]:
    yield "control", "until the ratios are painted", "until the rest is"
    with exploring(Path()) as page:
        for kind, control, last in _CHANGES:
            page.get_by_label("fluctuations").select_option(kind)
            medians = []
            for offset, plotted in enumerate(("curve 6", last)):
                times = []
                for value in (0.4, 0.45, 0.5, 0.55, 0.6):
                    page.wait_for_timeout(1500)
                    change = [control, value + offset / 100 + 0.01, plotted]
                    times.append(page.evaluate(_TIMED_CHANGE, change))
                medians.append(duration(statistics.median(times)))
            yield f"{kind}: {control}", *medians
