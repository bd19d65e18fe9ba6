"""The whole job in Polars or DuckDB: prints the number of BH's discoveries at 0.05 in a GWAS file,
and the peak memory in MB.

Usage: python3 bench/peers.py polars|duckdb FILE
"""

import resource
import sys

ALPHA: float = 0.05


def with_polars(path: str) -> int:
    """Streams the file, and keeps only the rows that could be discoveries."""
    import polars as pl

    rows = pl.scan_csv(path, separator="\t", schema_overrides={"p_value": pl.Float64})
    p = pl.col("p_value")
    kept = rows.select("rsid", "beta", "standard_error", "p_value").filter(p <= ALPHA)
    count, small = pl.collect_all([rows.select(p.count()), kept], engine="streaming")
    ranked = small.sort("p_value").with_row_index("rank", offset=1)
    last = ranked.filter(p <= pl.col("rank") * ALPHA / count.item())["rank"].max()
    return ranked.head(int(last or 0)).height


def with_duckdb(path: str) -> int:
    """Reads the whole table, as read_results() does."""
    import duckdb

    database = duckdb.connect()
    database.execute("SET enable_progress_bar = false")
    database.execute("CREATE TABLE tests AS FROM read_csv(?, delim = '\t')", [path])
    last = database.execute(
        """
        SELECT coalesce(max(rank), 0)
        FROM (SELECT p_value, row_number() OVER (ORDER BY p_value) AS rank
              FROM tests WHERE p_value <= $alpha)
        WHERE p_value <= rank * $alpha / (SELECT count(p_value) FROM tests)
        """,
        {"alpha": ALPHA},
    ).fetchall()[0][0]
    return len(database.execute("FROM tests ORDER BY p_value LIMIT ?", [last]).fetchall())


if __name__ == "__main__":
    found: int = {"polars": with_polars, "duckdb": with_duckdb}[sys.argv[1]](sys.argv[2])
    print(found, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6)
