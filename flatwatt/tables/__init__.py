"""Reads load, and the series beside it, from tables as people save them."""

from flatwatt.tables.formats.detection import is_table_file
from flatwatt.tables.options import Spell, TableOptions
from flatwatt.tables.reader import ParsedTable, read_prices, read_table

__all__ = ["ParsedTable", "Spell", "TableOptions", "is_table_file", "read_prices", "read_table"]
