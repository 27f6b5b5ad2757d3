"""A program that turns the workbook on its standard input into text, within limits.

It is run by its path and imports nothing of flatwatt, so that it starts quickly. For each visible
worksheet it writes a form feed, a line with the name, and the rows with tabs between the cells.
"""

import io
import sys
from contextlib import suppress
from datetime import datetime, time, timedelta

TOO_LARGE = 3
HAS_PASSWORD = 4
_LONGEST_CELL = 2000


def main(most_memory: int, most_output: int) -> int:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # A container may have set a lower limit already.
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (most_memory, most_memory))
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    except PasswordError:
        return HAS_PASSWORD
    output, written = sys.stdout.buffer, 0
    for index, about in enumerate(workbook.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = workbook.get_sheet_by_index(index)
        if sheet.start is None:
            continue
        written += output.write(f"\f{_as_text(about.name)}\n".encode())
        for row in sheet.iter_rows():
            line = "\t".join(map(_as_text, row)).rstrip("\t")
            if (written := written + output.write(f"{line}\n".encode())) > most_output:
                return TOO_LARGE
    return 0


def _as_text(cell: object) -> str:
    if isinstance(cell, str):
        return " ".join(cell[:_LONGEST_CELL].replace("\0", "").split())
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        return text + "0" if text[-4:-3] == "." else text  # 1.234 could pass for a thousand.
    if isinstance(cell, datetime):
        # A stamp is stored as a fraction of a day, and may come back a little short.
        return (cell + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(cell, time):
        seconds = cell.second + cell.microsecond / 1e6
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=seconds)
    if isinstance(cell, timedelta):
        minutes, second = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{second:02}"
    # Spreadsheets count days from 1900, so the time 24:00 comes back as the first of them.
    return "24:00:00" if str(cell) in ("1900-01-01", "1899-12-31") else str(cell)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
