import hashlib

import numpy as np
from playwright.sync_api import expect

DROP = """(zone, size) => {
    const dataTransfer = new DataTransfer();
    // Copies of one blob make a huge file that takes no memory.
    const part = new Blob(size ? [new Uint8Array(1e6)] : ['wait\\n1\\n2\\n4\\n']);
    dataTransfer.items.add(new File(Array(size || 1).fill(part), '<b>dropped.csv'));
    zone.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true, cancelable: true}));
}"""


def test_50_mb_arrive_whole_and_neither_they_nor_a_refusal_stop_the_next_file(show, tmp_path):
    rows = "".join(f"{wait:.15f},{'x' * 80}\n" for wait in np.random.default_rng(0).random(1000))
    (large := tmp_path / "large.csv").write_bytes(f"wait,note\n{rows * 510}".encode())
    assert large.stat().st_size > 50e6
    notebook = show("panel = vv.ComparisonPanel()\npanel")
    notebook.load(large)
    notebook.expect("510,000 rows")
    code = """
import hashlib
from vvwidgets.panels.loading.upload import Upload
def uploads(widget):
    found = [widget] if isinstance(widget, Upload) else []
    return found + [u for child in getattr(widget, "children", ()) for u in uploads(child)]
"""
    digest = notebook.python(code, "hashlib.md5(uploads(panel)[0].sources[0].content).hexdigest()")
    assert digest == repr(hashlib.md5(large.read_bytes()).hexdigest())

    zone = notebook.panel.locator(".vv-drop:visible").first
    zone.evaluate(DROP, 1100)
    expect(zone).to_contain_text("1.1 GB is over the limit of 1 GB")
    zone.evaluate(DROP, 0)
    notebook.expect("<b>dropped.csv: 3 rows")
