"""Writes the tests' Parquet files with Polars, which is neither of the readers."""

import polars as pl

table = pl.DataFrame(
    {
        "SNP": pl.Series(["rs1", "caf\u00e9", "rs3", "rs4"], dtype=pl.Categorical),
        "BETA": [0.5, -0.1, 0.02, None],
        "SE": [0.1, 0.1, 0.1, None],
        "P": [5.733031e-7, 0.3173105, 0.8414806, None],
        "N": pl.Series([1000, None, -3, 2**31 - 1], dtype=pl.Int64),
        "offset": pl.Series([2**31, -(2**31), None, 2**53 - 1], dtype=pl.Int64),
        "tissue": pl.Series(["skin", None, "blood", "skin"], dtype=pl.Enum(["skin", "blood"])),
        "count": pl.Series([1, 2, 3, None], dtype=pl.UInt32),
    }
)
table.write_parquet("tests/testthat/fixtures/polars.parquet")

ids = pl.Series([2**53, 2**53 + 1, -(2**62), 7], dtype=pl.Int64)
pl.DataFrame({"id": ids, "p": table["P"]}).write_parquet("tests/testthat/fixtures/long-ids.parquet")
