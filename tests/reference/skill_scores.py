"""Writes skill_scores.json. It needs HydroErr 2.0 and sumolib 1.28, which the tests do not."""

import json
from pathlib import Path

if __name__ == "__main__":
    import HydroErr
    import numpy as np
    from sumolib.statistics import geh

    rng = np.random.default_rng(13)
    real = rng.lognormal(5, 0.8, 40).round()
    model = (real * rng.lognormal(-0.1, 0.3, 40)).round()
    r, alpha, beta, kge = HydroErr.kge_2009(model, real, return_all=True)
    n, spreads = len(real), model.std() * real.std()
    scores = {
        "nse": HydroErr.nse(model, real),
        "kge": kge,
        "correlation": r,
        "spread_ratio": alpha,
        "mean_ratio": beta,
        "rmse": HydroErr.rmse(model, real),
        "mae": HydroErr.mae(model, real),
        # The rest are the published formulas, applied to HydroErr's values.
        "pbias": 100 * (beta - 1),
        "nmbe": 100 * HydroErr.me(model, real) * n / (n - 1) / real.mean(),
        "cv_rmse": 100 * HydroErr.nrmse_mean(model, real) * (n / (n - 1)) ** 0.5,
        "concordance": 2 * r * spreads / (model.var() + real.var() + HydroErr.me(model, real) ** 2),
    }
    found = {"model": list(model), "reference": list(real), "scores": scores}
    found["geh"] = list(map(geh, model, real))
    found["geh_of_quarter_hours"] = list(map(geh, 4 * model, 4 * real))
    Path(__file__).with_suffix(".json").write_text(json.dumps(found) + "\n", encoding="utf-8")
