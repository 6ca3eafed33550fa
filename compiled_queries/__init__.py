"""Queries whose SQL is built once. Use them only where the benchmark shows a gain.

For a small query, Django needs about ten times as long to build the SQL as the database needs to run it.
Only the SQL is kept. Every call asks the database, so no result is ever old or another person's.
"""

from compiled_queries.compiling import compiled
from compiled_queries.simple import CountOf, exists_where, first_where, rows_where

__all__ = ["CountOf", "compiled", "exists_where", "first_where", "rows_where"]
