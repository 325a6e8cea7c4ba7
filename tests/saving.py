"""Writes a table of known values as people save it: in a random dialect, notation, encoding and container."""

import csv
import gzip
import io

import openpyxl
import pandas as pd

TEXT = ("comma", "semicolon", "tab", "padded", "gzip")
FILES = (*TEXT, "xlsx", "parquet")
_DELIMITERS = {"semicolon": ";", "tab": "\t"}


class Id(int):
    """A whole number that names something, and so is never written with its digits in groups."""


def number_writer(rng, form):
    """One notation for the whole file, as a program's locale gives it."""
    decimal = "," if form == "semicolon" and rng.random() < 0.7 else "."
    group = rng.choice(["", "", ",."[decimal == ","], "\u00a0", "'"])
    id_style = rng.choice(["plain", "plain", "float", "r"])

    def write(value):
        if isinstance(value, Id):
            if id_style == "r" and value and value % 100_000 == 0 and rng.random() < 0.5:
                return f"{value // 100_000}e+05"
            return f"{value}{decimal}0" if id_style == "float" else str(value)
        text = f"{value:_}" if isinstance(value, int) else f"{value:_.2f}"
        return text.replace(".", decimal).replace("_", group)

    return write


def saved(rng, folder, header, rows, form, missing_mark="", name="table"):
    """The path of a file with these rows. None is a missing value."""
    if form == "parquet":
        frame_of(header, rows).to_parquet(folder / f"{name}.parquet")
        return folder / f"{name}.parquet"
    titles = [["Table S2. All that we recorded"], []] if header and rng.random() < 0.2 else []
    top = [*titles, *([header] if header else [])]
    if form == "xlsx":
        book = openpyxl.Workbook()
        for row in [*top, *rows]:
            book.active.append([_padded(rng, cell) if isinstance(cell, str) else cell for cell in row])
        book.save(folder / f"{name}.xlsx")
        return folder / f"{name}.xlsx"
    write = number_writer(rng, form)
    cells = [[missing_mark if v is None else v if isinstance(v, str) else write(v) for v in row] for row in rows]
    if form == "padded":
        cells = [[_padded(rng, cell) if "," not in cell else cell for cell in row] for row in cells]
    stream = io.StringIO()
    quoting = csv.QUOTE_ALL if form != "padded" and rng.random() < 0.15 else csv.QUOTE_MINIMAL
    writer = csv.writer(stream, delimiter=_DELIMITERS.get(form, ","), quoting=quoting)
    writer.writerows([*top, *cells])
    data = stream.getvalue().encode(rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    path = folder / f"{name}.{'csv.gz' if form == 'gzip' else 'csv'}"
    path.write_bytes(gzip.compress(data) if form == "gzip" else data)
    return path


def _padded(rng, text):
    return rng.choice(["", "", " "]) + text + rng.choice(["", "", " ", "  "])


def frame_of(header, rows):
    return pd.DataFrame([[int(cell) if isinstance(cell, Id) else cell for cell in row] for row in rows], columns=header)


def random_labels(rng, count):
    style = rng.choice(["words", "accents", "from 0", "from 1", "round"])
    if style in ("words", "accents"):
        vowels = "aeiou" if style == "words" else "aéiöu"
        found = {}
        while len(found) < count:
            found["".join(rng.choice("bdfgklmprstv") + rng.choice(vowels) for _ in range(3)).title()] = None
        return list(found)
    first = {"from 0": 0, "from 1": 1, "round": 100_000 - count // 2}[style]
    return [Id(first + k) for k in range(count)]
