"""Parquet, through pyarrow: a table that is read as a data frame would be."""

import io

from netmoments.network import Network
from netmoments.readers import files, objects
from netmoments.readers.reading import Reading


def read(data: bytes, reading: Reading) -> Network:
    try:
        import pyarrow.parquet
    except ImportError:
        raise ValueError("Parquet needs pyarrow; install netmoments with its [parquet] extra") from None
    with files.parsing("Parquet"):
        table = pyarrow.parquet.ParquetFile(io.BytesIO(data))
    files.check_unpacked(table.metadata.num_rows * table.metadata.num_columns, len(data))
    with files.parsing("Parquet"):
        frame = table.read().to_pandas()
    return objects.convert_stored(frame, reading)
