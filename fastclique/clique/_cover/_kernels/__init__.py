"""Compiled code for independent sets of sparse graphs."""
