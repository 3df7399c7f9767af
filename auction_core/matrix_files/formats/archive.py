"""This module checks that a zip archive is an Excel workbook of a size that is safe to load."""

import io
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from auction_core.errors import InputError
from auction_core.matrix_files.limits import too_large

# A cell with a short formula is six tags. The rest is room for styles, themes and other sheets.
_BYTES_PER_CELL, _SPARE_BYTES = 100, 20_000_000
_TAGS_PER_CELL, _SPARE_TAGS = 6, 500_000
_MOST_PARTS = 2_000


def unpack_workbook(data: bytes, name: str, max_side: int) -> io.BytesIO:
    """Copy the archive without compression, so that no part can later outgrow its stated size."""
    copy, tags = io.BytesIO(), 0
    with ZipFile(io.BytesIO(data)) as packed, ZipFile(copy, "w") as unpacked:
        _check_kind(packed.namelist(), name)
        parts = packed.infolist()
        size = sum(part.file_size for part in parts)
        if size > (most := _BYTES_PER_CELL * max_side**2 + _SPARE_BYTES):
            excess = f"unpacks to {size / 1e6:,.0f} MB. That is more than {most / 1e6:,.0f} MB"
            raise too_large(name, excess, max_side)
        if len(parts) > _MOST_PARTS:
            raise too_large(name, f"is a workbook of more than {_MOST_PARTS:,} parts", max_side)
        for part in parts:
            if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise BadZipFile("other methods unpack without a bound")
            with packed.open(part) as file:
                content = file.read(part.file_size)
            if b"<!ENTITY" in content.replace(b"\0", b""):
                raise BadZipFile("XML entities can multiply a part's size")
            tags += content.count(b"<")
            if tags > (most := _TAGS_PER_CELL * max_side**2 + _SPARE_TAGS):
                raise too_large(name, f"has too many cells: more than {most:,} XML tags", max_side)
            unpacked.writestr(part.filename, content)
    return copy


def _check_kind(parts: list[str], name: str) -> None:
    if "content.xml" in parts:
        problem = "an OpenDocument file (.ods). Save it as .xlsx or CSV"
    elif "xl/workbook.bin" in parts:
        problem = "a binary workbook (.xlsb). Save it as .xlsx or CSV"
    elif any(part.endswith(".npy") for part in parts):
        problem = "a NumPy .npz archive. Save the matrix alone with numpy.save"
    elif not any(part.startswith("xl/") for part in parts):
        problem = "a zip archive, but no Excel workbook. Unpack it, or save the matrix as .xlsx"
    else:
        return
    raise InputError(f"{name} is {problem}, and use that.")
