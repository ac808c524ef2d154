"""Inverses of graph matrices, and their updates when edges are deleted."""
