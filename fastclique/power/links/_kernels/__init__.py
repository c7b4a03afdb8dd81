"""Compiled power control for links. docs/power-links.md gives the method and its proofs.

Inside, the noise and every cap are 1, and the largest weight lies between 1 and 2.
"""
