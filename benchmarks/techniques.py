"""How the 18 techniques grow from 100,000 rows to a million. Quadratic growth would give 100."""

from functools import partial

import numpy as np

import vvwidgets as vv
from benchmarks.findings import Finding, peak_megabytes, seconds
from vvwidgets.core.techniques import TECHNIQUES


def run():
    model, noise = np.random.default_rng(0).normal(size=(2, 10**6, 3))
    model += model[:, :1]
    reference = model + noise
    forms = [(name, {}) for name in TECHNIQUES]
    forms += [("manova", {"variant": variant}) for variant in ("permutation", "ranks")]
    for name, options in forms:
        columns = slice(None) if "many" in TECHNIQUES[name].options else 0
        apply = partial(vv.apply_technique, technique=name, **options)
        works = [partial(apply, model[:n, columns], reference[:n, columns]) for n in (10**5, 10**6)]
        small, large = seconds(*works, repeats=1 if options else 3)
        label = " ".join([name, *options.values()])
        yield Finding(f"{label}: time", large / small, f"{small:.3f} s, {large:.2f} s", at_most=25)
        small, large = map(peak_megabytes, works)
        yield Finding(
            f"{label}: memory", large / small, f"{small:.0f} MB, {large:.0f} MB", at_most=12
        )
