"""The compiled schedulers. docs/method.md explains the method and defines the words used here.

`search` bounds a root by zone prices, and `resume` any node. `bound_by_groups`, with the modules
named `group_*`, is the second bound. `polish` and `find_grain` serve long searches.

Zones are numbered across stations, `j = b * zones + z`.
"""
