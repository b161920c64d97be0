"""The worked case of Sargent, Goldsman and Yaacoub (2016), section 2.2.3.

The paper gives only these summaries, each as (model, system).
"""

from vvwidgets.core.observations.samples import Summary

INITIAL = Summary(n=15, mean=7.067, variance=2.638), Summary(n=10, mean=7.300, variance=2.233)
FINAL = Summary(n=25, mean=7.120, variance=2.777), Summary(n=20, mean=7.800, variance=2.695)
LOWER, UPPER, BETA = -0.75, 0.75, 0.4
MEASURE = "Mean transit time"
CONDITION = "Sargent et al.’s published case"
