"""Puts the kernel at a distance, and watches what a drag then does to the chart."""

from dataclasses import dataclass

# Setting `roundTrip`, in milliseconds, holds each message back by half of it, both ways.
DELAY_SOCKETS = """
window.roundTrip = 0;
{
    const later = work => roundTrip ? setTimeout(work, roundTrip / 2) : work();
    window.WebSocket = class extends WebSocket {
        send(data) { later(() => super.send(data)); }
        set onmessage(receive) { super.onmessage = event => later(() => receive?.(event)); }
    };
}
"""

_WATCH = """grip => {
    const panel = grip.closest('.vv-panel'), marks = panel.querySelector('.vv-marks');
    const seen = window.seen = {edges: [], isPending: false};
    // The first path is the acceptable range, whose right edge is U.
    const observer = new MutationObserver(() => {
        seen.edges.push(marks.querySelector('path').getBoundingClientRect().right);
        seen.isPending ||= panel.ariaBusy === 'true';
        if (panel.ariaBusy === 'true' || marks.querySelector('.vv-preview')) seen.settled = null;
        else seen.settled ??= performance.now();
    });
    observer.observe(marks, {childList: true, attributes: true, subtree: true});
    observer.observe(panel, {attributeFilter: ['aria-busy']});
    addEventListener('pointermove', () => { seen.moved = performance.now(); }, true);
}"""


@dataclass(frozen=True)
class LongDrag:
    backlog_ms: float
    """From the hand's last move until Python's curves and words are both in."""
    jump_pixels: float
    """The furthest that the chart ever went against the hand."""
    miss_pixels: float
    was_pending: bool


def drag_upper_limit(page, seconds=3, pixels=100):
    """Drag U's grip steadily to the right."""
    grip = page.locator('.vv-grip[data-grip="upper"]:visible')
    grip.scroll_into_view_if_needed()
    box = grip.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + 38
    page.mouse.move(x, y)
    page.mouse.down()
    grip.evaluate(_WATCH)
    start, share = page.evaluate("performance.now()"), 0
    while share < 1:
        share = min((page.evaluate("performance.now()") - start) / (1000 * seconds), 1)
        page.mouse.move(x + share * pixels, y)
    page.mouse.up()
    page.wait_for_function("seen.settled")
    page.wait_for_timeout(400)  # Time for a late echo to show itself.
    seen = page.evaluate("seen")
    edges = seen["edges"]
    return LongDrag(
        max(seen["settled"] - seen["moved"], 0),
        max(max(edges[: k + 1]) - edge for k, edge in enumerate(edges)),
        abs(edges[-1] - (x + pixels)),
        seen["isPending"],
    )
