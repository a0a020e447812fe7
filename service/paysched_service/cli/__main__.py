"""Lets `python -m paysched_service.cli` stand for `paysched`."""

from paysched_service.cli import main

if __name__ == "__main__":
    main()
