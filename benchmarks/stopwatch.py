"""Times slider steps inside the browser, from the key press to the new picture being laid out."""

import statistics
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from tests.browser.distance import DELAY_SOCKETS
from tests.browser.lab import chromium, jupyter_lab

COUNT_BYTES = """
window.received = {bytes: 0, at: 0};
window.WebSocket = class extends WebSocket {
    constructor(...args) {
        super(...args);
        this.addEventListener('message', ({data}) => {
            received.bytes += data.byteLength ?? data.length;
            received.at = performance.now();
        });
    }
};
"""

STEP = """async (handle, [watched, keys]) => {
    const output = handle.closest('.jp-OutputArea');
    const pause = ms => new Promise(done => setTimeout(done, ms));
    const state = () => output.querySelector(watched)?.outerHTML;
    const measured = [];
    for (const key of keys) {
        const before = state();
        const changed = new Promise((done, fail) => {
            const observer = new MutationObserver(() => {
                if (state() && state() !== before) { observer.disconnect(); done(); }
            });
            observer.observe(output, {subtree: true, childList: true, attributes: true});
            setTimeout(() => fail(new Error('the step changed nothing')), 30000);
        });
        const [start, bytes] = [performance.now(), received.bytes];
        handle.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true, cancelable: true}));
        await changed;
        const shown = output.querySelector(watched);
        if (shown instanceof HTMLImageElement) await shown.decode();
        shown.getBoundingClientRect();
        const elapsed = performance.now() - start;
        await new Promise(requestAnimationFrame);
        const framed = performance.now() - start;
        // Let the rest arrive, and start the next step at a random phase of the screen's frames.
        do {
            if (performance.now() - start > 30000) throw new Error('the panel never came to rest');
            await pause(60 + roundTrip + 17 * Math.random());
        } while (performance.now() - received.at < 60 + roundTrip
            || output.querySelector('.vv-panel[aria-busy=true]'));
        measured.push([elapsed, framed, received.bytes - bytes]);
    }
    return measured;
}"""

MARKS = ".vv-figure:not(.vv-hidden) svg"
ROUNDS, STEPS = 3, 10


@dataclass
class Subject:
    """A slider, the element that it changes, and Python that puts its panel in the right state."""

    name: str
    label: str
    cell: int
    watched: str = MARKS
    setup: str = ""
    round_trip: int = 0
    steps: list = field(default_factory=list)

    @property
    def milliseconds(self):
        return statistics.median(elapsed for elapsed, _, _ in self.steps)

    @property
    def times(self):
        """The median time, and in brackets the median up to the screen's next frame."""
        framed = statistics.median(framed for _, framed, _ in self.steps)
        return f"{self.milliseconds:.0f} ({framed:.0f}) ms"

    @property
    def kilobytes(self):
        return max(sent for _, _, sent in self.steps) / 1000


@contextmanager
def notebooks():
    """Yield a function that opens a notebook of some cells, ready for timing."""
    with (
        tempfile.TemporaryDirectory() as home,
        chromium() as browser,
        jupyter_lab(Path(home), browser) as lab,
    ):
        yield partial(
            lab.notebook,
            height=800,
            prepare=lambda page: page.add_init_script(COUNT_BYTES + DELAY_SOCKETS),
        )


@contextmanager
def notebook(*cells):
    with notebooks() as open_notebook, open_notebook(*cells) as opened:
        yield opened


def measure(opened, subjects):
    """Take the subjects in turn, several times, so that a busy moment hits them all alike."""
    for _ in range(ROUNDS):
        for subject in subjects:
            set_up(opened, subject)
            time_steps(opened, subject)


def set_up(opened, subject):
    opened.python(subject.setup)
    opened.page.wait_for_timeout(1300)  # A panel renews its still picture after a second.


def there_and_back(steps):
    return ["ArrowRight"] * (steps // 2) + ["ArrowLeft"] * (steps // 2)


def handle_in_view(opened, subject):
    cell = opened.page.locator(".jp-CodeCell").nth(subject.cell)
    handle = opened.handle(subject.label).and_(cell.locator(".noUi-handle")).element_handle()
    handle.evaluate("handle => { handle.scrollIntoView({block: 'center'}); }")
    opened.page.wait_for_timeout(150)
    return handle


def press(handle, subject, keys):
    subject.steps += handle.evaluate(STEP, [subject.watched, keys])


def time_steps(opened, subject, steps=STEPS):
    handle = handle_in_view(opened, subject)
    opened.page.evaluate(f"roundTrip = {subject.round_trip}")
    press(handle, subject, there_and_back(steps))
    opened.page.evaluate("roundTrip = 0")
