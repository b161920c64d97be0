"""Scores of how closely a model follows a reference, pair by pair."""

from vvwidgets.core.skill.gap import score_gap
from vvwidgets.core.skill.scores import SCORES

__all__ = ["SCORES", "score_gap"]
