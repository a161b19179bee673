"""Data frames as CSV files that keep every digit."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from epmpy.tables.cells import number_text
from epmpy.tables.symbols import plain
from epmpy.tables.writing import csv_text

_BYTES_AT_ONCE = 1 << 20
_PADDING = b"\xff"
"""No text in UTF-8 has this byte."""


def _field(value: object) -> str:
    text = csv_text(value) if isinstance(value, str) else str(value)
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text


def _texts(column: pd.Series) -> tuple[list[str], np.ndarray]:
    """The distinct texts of a column, and which of them each row has. EPS is written as the number 0."""
    codes, found = pd.factorize(column)
    codes = codes.astype(np.min_scalar_type(-len(found) - 1))
    if not pd.api.types.is_float_dtype(column):
        return [*map(_field, found), ""], codes
    numbers = plain(found)
    texts = [*map(repr, numbers.tolist()), ""]
    for row in np.flatnonzero((numbers == np.rint(numbers)) & (np.abs(numbers) < 1e15)):
        texts[row] = number_text(numbers[row])
    return texts, codes


def _padded(texts: list[str], ending: str) -> np.ndarray:
    """Each text with its ending, as bytes that are padded to one width."""
    fields = [f"{text}{ending}".encode() for text in texts]
    width = max(map(len, fields))
    return np.frombuffer(b"".join([field.ljust(width, _PADDING) for field in fields]), dtype=f"V{width}")


def write_frame(path: Path, frame: pd.DataFrame) -> None:
    """As CSV with every digit. Many times quicker than pandas, because result columns repeat their values.

    Lines are put together as records of padded fields, from which the padding is then taken out.
    """
    header = ",".join(_field(name) for name in frame.columns)
    ascii_only, fields, codes = header.isascii(), [], []
    for number, (_, column) in enumerate(frame.items(), 1):
        texts, column_codes = _texts(column)
        ascii_only = ascii_only and "".join(texts).isascii()
        fields.append(_padded(texts, "," if number < frame.shape[1] else "\n"))
        codes.append(column_codes)
    line = np.dtype([(str(number), table.dtype) for number, table in enumerate(fields)])
    at_once = max(_BYTES_AT_ONCE // max(line.itemsize, 1), 1)

    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(f"{header}\n".encode("utf-8" if ascii_only else "utf-8-sig"))
        for start in range(0, len(frame), at_once):
            lines = np.empty(min(at_once, len(frame) - start), dtype=line)
            for number, table in enumerate(fields):
                lines[str(number)] = table.take(codes[number][start : start + at_once])
            file.write(lines.tobytes().translate(None, _PADDING))


def read_frame(path: Path, like: pd.DataFrame) -> pd.DataFrame:
    """A file that was written from a frame with the columns of ``like``. Raises ``ValueError`` if it is not one."""
    numeric = [position for position, kind in enumerate(like.dtypes) if pd.api.types.is_float_dtype(kind)]
    return pd.read_csv(
        path,
        dtype={position: "float64" if position in numeric else object for position in range(like.shape[1])},
        keep_default_na=False,
        na_values={position: [""] for position in numeric},
        encoding="utf-8-sig",
        float_precision="round_trip",
    )
