"""``python -m ckc``."""

from ckc.cli import main

if __name__ == "__main__":
    main()
