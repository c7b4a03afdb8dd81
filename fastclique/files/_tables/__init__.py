"""Links from tables: CSV, TSV and .xlsx, long or wide.

A format yields rows of text; `header` finds the titles; `layout` picks the columns; and `grid`
puts the values, as `cells` reads them, in their places.
"""

import dataclasses

from fastclique.files._io import Source, decode
from fastclique.files._links import UNITS, Links
from fastclique.files._messages import caution, remark
from fastclique.files._names import title_key
from fastclique.files._options import Options
from fastclique.files._tables import grid, header, layout, text, workbook

_NS3_TITLES = {"time", "cellid", "imsi", "rsrp"}


def open_table(source: Source, kind: str, options: Options) -> header.Table:
    """The titles and rows of a text or a workbook."""
    if kind == "xlsx":
        options.refuse(["encoding"], "a workbook")
        return header.find_table(workbook.read_rows(source.stream, options), options)
    options.refuse(["sheet"], "a text table")
    rows, delimiter = text.read_rows(decode(source.read(), encoding=options.encoding), options)
    return header.find_table(rows, options, european=delimiter == ";")


def read_table(source: Source, kind: str, options: Options) -> Links:
    """The links of a table, with its names."""
    options.allow_fields((*header.KEYS, "slot", *UNITS, *layout.LEVELS), "a table")
    table = open_table(source, kind, options)
    if not table.pairs:
        options.refuse(["axes"], "a table")
    if is_trace := {title_key(title) for title in table.titles} >= _NS3_TITLES:
        remark("ns-3's trace")
        usual = {"user": "IMSI", "station": "cellId"} | ({} if options.unit else {"rsrp_w": "rsrp"})
        options = dataclasses.replace(options, fields=usual | dict(options.fields))
    links = grid.fill(table, layout.choose_columns(table, options), options)
    if is_trace and links.values.any(axis=3).sum(axis=2).max() == 1 < links.values.shape[2]:
        caution("it has only each user's serving cell, so the rates hold no interference.")
    return links
