"""Bundled examples, instance generators, and the tables that the papers published."""
