"""Parquet, read with pyarrow after its real size has been checked."""

from linkgame.errors import InputError
from linkgame.files import limits
from linkgame.files.formats.parquet_sizes import largest_page
from linkgame.files.listing import Source
from linkgame.files.tables.table import Table
from linkgame.files.typed_tables import arrow_texts, is_plain, with_index
from linkgame.files.unpacking import damage_reported
from linkgame.files.wording import counted, some

_BATCH_BYTES = 256_000_000
_BATCH_ROWS = 65_536


def read_parquet(source: Source) -> Table:
    try:
        import pyarrow as pa
        from pyarrow import parquet
    except ImportError:
        raise InputError(
            "reading Parquet needs pyarrow. Install it with `pip install 'linkgame[parquet]'`, "
            "or export the table as CSV."
        ) from None

    with damage_reported("Parquet"):
        # One long value can stand for many rows, but it is never longer than its page.
        rows = max(1, min(_BATCH_ROWS, _BATCH_BYTES // largest_page(source.data)))
        file = parquet.ParquetFile(pa.BufferReader(source.data))
        schema = file.schema_arrow
        names = [column.name for column in schema if is_plain(column.type)]
        if skipped := [column.name for column in schema if not is_plain(column.type)]:
            source.notices.append(
                f"Ignored {counted(len(skipped), 'column')} of lists or records: {some(skipped)}."
            )
        limits.check_cells(file.metadata.num_rows * len(names), len(source.data))
        columns, size = [], 0
        for name in names:
            chunks = []
            for batch in file.iter_batches(rows, columns=[name], use_threads=False):
                (chunk,) = batch.columns
                is_coded = pa.types.is_dictionary(chunk.type)
                chunks.append(chunk.dictionary_decode() if is_coded else chunk)
                size += max(chunks[-1].nbytes, len(chunk) * limits.BYTES_PER_CELL)
                limits.check_expansion(size, len(source.data))
            columns.append(arrow_texts(pa.chunked_array(chunks or [[]])))
        if len({len(column.codes) for column in columns}) > 1:
            raise ValueError("its columns differ in length")
        levels = (schema.pandas_metadata or {}).get("index_columns", [])
        index = [names.index(name) for name in levels if name in names]
    return with_index(
        [("" if names[i].startswith("__index_level_") else names[i], columns[i]) for i in index],
        [column for i, column in enumerate(zip(names, columns, strict=True)) if i not in index],
    )
