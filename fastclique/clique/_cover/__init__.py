"""Heaviest independent sets of sparse graphs, by reductions, prices and branching.

Such a set is what the lightest vertex cover leaves out, and a clique of the complement. The ways
in are `entry.cover` and `planted.peel`.
"""
