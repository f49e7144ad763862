"""Open the sheets of an xlsx, xls or ods workbook, as their user sees them."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Iterator

import numpy as np

from paperlib.errors import InputError, listing, suggestion
from paperlib.inputs.grid import extent, files, per_cent
from paperlib.inputs.grid.grid import Grid

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError)
_ALWAYS_UNPACKED = 32 * 1024**2


def sheets(name: str, data: bytes, wanted: str | None, notices: list[str]) -> Iterator[Grid]:
    """Yield the grid of the `wanted` sheet, or of each that is not hidden."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        is_zipped = data.startswith(b"PK")
        book = CalamineWorkbook.from_filelike(
            io.BytesIO(_as_shown(name, data, notices) if is_zipped else data)
        )
        titles = book.sheet_names
        hidden = [
            one.name for one in book.sheets_metadata if one.visible != SheetVisibleEnum.Visible
        ]
        chosen = [title for title in titles if title not in hidden]
        if wanted is not None:
            chosen = [title for title in titles if title.casefold() == str(wanted).casefold()]
        elif hidden:
            notices.append(f"{name}: hidden sheets are read only if named: {listing(hidden)}.")
        if not chosen and wanted is None:
            raise InputError(f"{name} has no sheet in view. If it is damaged, save it again.")
        if not chosen:
            raise InputError(f"{name} has no sheet {wanted!r}.{suggestion(str(wanted), titles)}")
        for title in chosen:
            rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            if not is_zipped:
                per_cent.write_out_in_xls(data, title, rows)
            yield Grid.of(
                f"{name}, sheet {title!r}" if len(titles) > 1 else name,
                np.array(rows or [[""]], dtype=object),
                sheet=title,
                all_sheets=tuple(titles),
            )
    except InputError:
        raise
    except (CalamineError, *_DAMAGE) as error:
        files.raise_if_memory(error)
        raise InputError(
            f"{name} cannot be read as a workbook ({error}). If it is a zip archive, unpack it; "
            "if it is damaged or has a password, save it again as xlsx or CSV."
        ) from None


def _as_shown(name: str, data: bytes, notices: list[str]) -> bytes:
    """Measure a zipped workbook, and copy it with its cells in per cent written out."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(member.file_size for member in archive.infolist())
    files.check_size(name, unpacked)
    if unpacked > max(_ALWAYS_UNPACKED, files.MOST_SWELLING * len(data)):
        raise InputError(
            f"{name} unpacks to {unpacked / 1e6:,.0f} MB, which is past the limit of "
            f"{files.MOST_SWELLING} times its own size. Copy the table to a new workbook, or save "
            "it as CSV."
        )
    styles = per_cent.xlsx_styles(archive)
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as new:
        for member in dict.fromkeys(archive.namelist()):
            content = archive.read(member)
            if member == "content.xml":
                extent.check_ods(name, content)
                content = per_cent.written_out_in_ods(content)
            elif "worksheets/" in member.lower():
                content = extent.without_strays(name, content, notices)
                content = per_cent.written_out_in_xlsx(content, styles) if styles else content
            new.writestr(member, content)
    return copy.getvalue()
