"""How much is held in memory at once. docs/guides/large-data.md tells users."""

from typing import NamedTuple

from clusterbench.common.scoped import Scoped


class Limits(NamedTuple):
    whole_bytes: int = 2**30  # of data that is read whole, unpacked
    whole_parquet_bytes: int = 2**28  # the same, where it could be read in parts
    block_bytes: int = 2**25
    quick_from_bytes: int = 2**20  # smaller text is read sooner than Arrow is imported
    quick_block_bytes: int = 2**22  # what Arrow parses at a time
    line_bytes: int = 2**26  # of delimited text, and of JSON Lines in parts
    json_bytes: int = 2**31  # of a model or a certificate
    columns: int = 250_000  # of a file that is not an array
    dense_values: int = 2**27  # that anything sparse may fill; 1 GiB as float64
    prepared_values: int = 2**24  # to which levels may widen a table
    sample_rows: int = 200_000  # of data in parts
    sample_rows_each: int = 200  # or so many for each cluster, if that is more


limits = Scoped(Limits())
