"""Links from tables: CSV, TSV and .xlsx, long or wide.

A format yields rows of text; `header` finds the titles; `layout` picks the columns; and `grid`
puts the values, as `cells` reads them, in their places.
"""

from typing import IO

from fastclique.files import _options
from fastclique.files._formats import Format
from fastclique.files._io import FilePath, decode, read_stream
from fastclique.files._limits import MAX_TABLE_BYTES
from fastclique.files._links import UNITS, Links
from fastclique.files._options import Options
from fastclique.files._tables import grid, header, layout, text, workbook


def read_table(stream: IO[bytes], kind: Format, path: FilePath, options: Options) -> Links:
    """The links of a table, with its names."""
    options.refuse(_options.ARRAY_OPTIONS, "a table")
    options.allow_fields((*header.KEYS, *UNITS), "a table")
    if kind == "xlsx":
        options.refuse(_options.TEXT_OPTIONS, "a workbook")
        rows = workbook.read_rows(stream, options.sheet)
    else:
        options.refuse(_options.WORKBOOK_OPTIONS, "a text table")
        data = read_stream(stream, path, limit=MAX_TABLE_BYTES)
        rows = text.read_rows(decode(data, path, encoding=options.encoding), options)
    table = header.find_table(rows, options)
    return grid.fill(table, layout.choose_columns(table, options), options)
