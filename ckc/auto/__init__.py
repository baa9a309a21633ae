"""The default methods: our search and our prover, and how they share the work."""
