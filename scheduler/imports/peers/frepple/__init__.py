"""frePPLe's workbooks. Each of its tables is a sheet, and one list here is joined from several of them.

The columns are those of its model reference, under the fields' names or their labels. `tables` lists them.
"""
