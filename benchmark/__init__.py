"""The benchmark behind scripts/benchmark. docs/performance.md describes the method.

`preparing`, `filling`, `history` and `knock_on` run inside the commit that is measured, which may be an earlier one.
All other modules only make HTTP requests.
"""
