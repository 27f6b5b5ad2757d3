"""Workbooks (.xlsx, .xls, .xlsb and .ods), through calamine.

calamine runs in a process of its own. It allocates a sheet's whole rectangle, so two cells far
apart ask for gigabytes, and a failed allocation in Rust ends the process without an exception.
"""

import subprocess
import sys
import threading
from importlib.util import find_spec

from flatwatt.errors import Malformed, TooLarge
from flatwatt.tables.formats import workbook_process

_LEAST_MEMORY = 256 * 2**20
_MEMORY_PER_BYTE = 16
_TEXT_PER_BYTE = 2
_MOST_SECONDS = 120
_MOST_WORKSHEETS = 100
_OUT_OF_MEMORY = (b"memory allocation", b"MemoryError", b"limit exceeded")
_one_at_a_time = threading.Lock()


def read_worksheets(data: bytes, max_bytes: int) -> dict[str, bytes]:
    """Each visible worksheet by name, as UTF-8 with tabs between the cells and no quotes."""
    if find_spec("python_calamine") is None:
        raise Malformed("workbooks need the package python-calamine; or save the sheet as CSV")
    limits = max(_LEAST_MEMORY, _MEMORY_PER_BYTE * max_bytes), _TEXT_PER_BYTE * max_bytes
    # -P keeps this folder's module names from hiding those of the standard library.
    command = [sys.executable, "-P", workbook_process.__file__, *map(str, limits)]
    try:
        with _one_at_a_time:
            done = subprocess.run(command, input=data, capture_output=True, timeout=_MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise Malformed(f"the workbook was not read in {_MOST_SECONDS} s; save it as CSV") from None
    if done.returncode == workbook_process.HAS_PASSWORD:
        raise Malformed("the workbook has a password; save it without one")
    is_out_of_memory = any(cause in done.stderr for cause in _OUT_OF_MEMORY)
    if is_out_of_memory or done.returncode == workbook_process.TOO_LARGE:
        what = "the workbook's cells take more room than a file may"
        raise TooLarge(what, max_bytes, "FLATWATT_MAX_BODY_BYTES")
    if done.returncode:
        raise Malformed("the workbook is damaged, or is no spreadsheet; save it as CSV")
    if not 0 < done.stdout.count(b"\f") <= _MOST_WORKSHEETS:
        raise Malformed(f"the workbook must have 1 to {_MOST_WORKSHEETS} sheets that hold cells")
    sheets = (sheet.partition(b"\n") for sheet in done.stdout.split(b"\f")[1:])
    return {name.decode(): text for name, _, text in sheets}
