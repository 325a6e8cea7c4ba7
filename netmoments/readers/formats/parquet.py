"""Parquet, through pyarrow: a table that is read as a data frame would be."""

from netmoments.network import Network
from netmoments.readers import files, objects
from netmoments.readers.reading import Reading


def read(data: bytes, reading: Reading) -> Network:
    return objects.convert_stored(files.parquet_frame(data), reading)
