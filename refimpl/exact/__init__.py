"""Exact numbers. `signs` decides a comparison, and docs/exactness.md lists the routes to it."""
