"""Tables as Parquet bytes, the form in which runs keep their inputs and details."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq


@dataclass(frozen=True)
class Packed:
    content: bytes

    @classmethod
    def of(cls, frame: pd.DataFrame) -> Self:
        sink = pa.BufferOutputStream()
        pq.write_table(pa.Table.from_pandas(frame, preserve_index=False), sink, compression="zstd")
        return cls(sink.getvalue().to_pybytes())

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    def unpack(self) -> pd.DataFrame:
        table = pq.ParquetFile(pa.BufferReader(self.content)).read()
        return table.to_pandas(split_blocks=True, self_destruct=True)
