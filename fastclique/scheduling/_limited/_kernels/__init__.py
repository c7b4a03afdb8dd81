"""The compiled search under limits, and Algorithm 1 under limits. docs/limits.md has the method.

`program`, `inverse` and `simplex` solve a linear program, and know nothing of schedules.
`columns` writes the relaxation as one, `bound` checks its prices, and `tree` branches.
"""
