"""XES, and the formats that are named and not read."""

import gzip
import io
import pickle

import numpy as np
import pytest
from scipy import io as scientific

import vvwidgets as vv


def event(activity, time, fee):
    return (
        f'<event><string key="concept:name" value="{activity}"/>'
        f'<date key="time:timestamp" value="2026-05-04T{time}:00.000+02:00"/>'
        f'<float key="fee" value="{fee}"><float key="fee" value="99"/></float></event>'
    )


XES = (
    '<?xml version="1.0"?><log xes.version="1.0"><string key="concept:name" value="post"/>'
    '<global scope="event"><float key="fee" value="0"/></global>'
    '<trace><string key="concept:name" value="k1"/><int key="weight" value="7"/>'
    f"{event('weigh', '09:00', 4)}{event('stamp', '09:20', 6)}</trace>"
    f"<trace>{event('weigh', '10:00', 5)}{event('stamp', '10:10', 9)}"
    '<string key="concept:name" value="k2"/></trace></log>'
).encode()


def test_xes_gives_each_event_its_case_and_activity():
    table = vv.read_table(gzip.compress(XES))
    assert table["case"].tolist() == ["k1", "k1", "k2", "k2"]
    assert table["activity"].tolist() == ["weigh", "stamp"] * 2
    assert table["fee"].tolist() == [4, 6, 5, 9]
    assert table["case:weight"].fillna(0).tolist() == [7, 7, 0, 0]
    cases = vv.read_table(XES, cases=("case:concept:name", "time:timestamp", "timestamp"))
    assert cases["cycle_time"].tolist() == [20, 10]


def saved(save, content):
    save(buffer := io.BytesIO(), content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (saved(scientific.savemat, {"wait": [1.0, 2.0]}), "MATLAB.*loadmat"),
        (saved(np.save, np.arange(3)), "NumPy.*numpy.load"),
        (pickle.dumps([1, 2]), "pickle"),
        (b"CDF\1\0\0\0\0", "NetCDF.*xarray"),
        (b"\x89HDF\r\n\x1a\n\0", "HDF5"),
        (b"version 3\nrun Base-0\n\nscalar Shop.till queue:max 7\n", "OMNeT.*scavetool"),
        (b'{"title":"x","value":{"site":{"id":1},"series":[{"v":1}]}}', "JSON.*json_normalize"),
        (b'{"results":[{"id":0,"series":[{"v":1},{"v":2}]}]}', "JSON.*json_normalize"),
        (b"[" * 200_000, "nested too deeply"),
        (b'{"a":' * 50_000, "nested too deeply"),
        (b'{"b": 1, "a":' * 50_000, "nested too deeply"),
        (b"<a>" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_is_not_read_is_named(content, named):
    with pytest.raises(vv.InputError, match=named):
        vv.read_table(content)


def test_records_are_read_beside_what_is_nested_in_them(caplog):
    written = b'[{"wait": 1, "steps": [{"t": 1}]}, {"wait": 2, "steps": []}]'
    assert vv.read_sample(written, "wait").tolist() == [1, 2]
    assert "json_normalize" in caplog.text
