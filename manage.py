#!/usr/bin/env python
"""Petrishop's commands in a checkout. An installed package has the same ones as `petrishop`."""

from scheduler.runtime.cli import main

if __name__ == "__main__":
    main()
