"""A plant's lists to and from spreadsheets. The ways in are `importing` and `exports`.

An import goes from bytes to rows (`files`), picks its sheets (`sheets`, `peers`), reads each as lines of values
(`tables`, `values`), and turns those into the rows that the services take (`layouts`).
"""
