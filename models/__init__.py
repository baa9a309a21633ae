"""Everything that talks to a MIP or LP solver. Nothing here knows of files or the terminal."""
