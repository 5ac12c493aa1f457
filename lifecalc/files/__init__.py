"""Reading files as people save them: text, TOML settings, tables and load records.

`read_table` gives checked rows of named columns. `read_channels` streams numeric columns of any
length. Both take delimited text, XLSX, MTS and Instron exports, catman and TDMS.
"""

from lifecalc.files.channels import Channel, Recording, list_channels, read_channels
from lifecalc.files.headings import Column
from lifecalc.files.hints import Hints
from lifecalc.files.table import Row, Table, read_table
from lifecalc.files.units import unit_factor

__all__ = [
    "Channel",
    "Column",
    "Hints",
    "Recording",
    "Row",
    "Table",
    "list_channels",
    "read_channels",
    "read_table",
    "unit_factor",
]
