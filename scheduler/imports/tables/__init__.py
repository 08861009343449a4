"""From a sheet's rows to lines of values: its header, which column is which field, its data rows, and their cells."""
