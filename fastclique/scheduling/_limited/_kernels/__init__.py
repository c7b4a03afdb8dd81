"""The compiled search under limits, and Algorithm 1 under limits. docs/limits.md has the method.

`program`, `cells`, `inverse` and `simplex` solve a linear program, and know no schedules.
`market` guesses the first prices, `columns` writes the relaxation as such a program, `bound` checks
its prices, and `tree` branches.
"""
