"""Problems too large for a matrix. docs/large.md describes the way."""
