"""Writes the CSV files of the clinic example. The log is version 2 on seeds of its own."""

import pandas as pd

import vvwidgets as vv


def days(n: int, version: int, seed: int) -> pd.DataFrame:
    runs = {
        day: vv.examples.clinic_model(1000 * seed + day, version=version) for day in range(1, n + 1)
    }
    return pd.concat(runs, names=["replication"]).reset_index(0).reset_index(drop=True)


def log() -> pd.DataFrame:
    visits = days(20, version=2, seed=3)
    openings = pd.bdate_range("2026-03-02", periods=20) + pd.Timedelta(hours=8)
    arrived = openings[visits["replication"] - 1] + pd.to_timedelta(visits["arrival_time"], "min")
    return pd.DataFrame(
        {
            "visit": [f"V{number:04}" for number in visits.index + 1],
            "arrived": arrived.dt.round("s"),
            "service_start": (arrived + pd.to_timedelta(visits["wait"], "min")).dt.round("s"),
            "patient_type": visits["patient_type"],
        }
    )


if __name__ == "__main__":
    files = vv.examples.clinic_files()
    log().to_csv(files["log"], index=False)
    for version in (1, 2):
        days(30, version, seed=version).round(2).to_csv(files[f"model_v{version}"], index=False)
