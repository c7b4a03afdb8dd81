"""The compiled schedulers. docs/method.md explains the method and defines the words used here.

Zones are numbered across stations, `j = b * zones + z`.
"""
