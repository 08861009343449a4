"""Workbooks, read in a child process so that no file can crash a web process or use up its memory.

`process` is the web process's side. Everything else runs in the child, and loads no Django, so that it starts fast.
Calamine reads the values. It leaves out what a cell's format means, errors and sizes, so each sheet is first surveyed.
"""
