from unittest.mock import Mock, patch

from hypothesis import example, given
from hypothesis import strategies as st
from ipykernel.kernelbase import Kernel

from vvwidgets.panels.controls import Slider, close_all

ranges = st.tuples(st.integers(-500, 500), st.integers(1, 100))


@given(st.lists(ranges, min_size=1, max_size=4))
@example([(2, 43)])
def test_the_browser_is_never_sent_a_position_outside_its_range(moves):
    """It would clamp that position and report it as a drag, whatever else the message holds."""
    slider, messages = Slider("x"), []
    track = slider._track
    browser = track.get_state(["min", "max", "value"])
    track._send = lambda message, buffers=None: messages.append(message["state"])
    # Without a kernel, ipywidgets 7 sends nothing.
    with patch.object(type(track.comm), "kernel", Mock(spec=Kernel), create=True):
        for low, width in moves:
            slider.set_range(low, low + width, 1)
            slider.show(low + width // 2)
    for message in messages:
        for name, value in message.items():
            assert is_consistent(browser | {name: value}), (browser, message)
        browser |= message
    assert (browser["min"], browser["value"], browser["max"]) == (
        low,
        low + width // 2,
        low + width,
    )
    close_all(slider)


def is_consistent(state):
    return state["min"] <= state["value"] <= state["max"] and state["min"] < state["max"]
