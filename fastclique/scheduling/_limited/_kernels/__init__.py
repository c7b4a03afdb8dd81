"""The compiled search under limits, and Algorithm 1 under limits. docs/limits.md has the method.

`program`, `cells`, `inverse` and `simplex` solve a linear program, and know no schedules.
`columns` writes the relaxation as one, `bound` checks its prices, and `tree` branches.
"""
