"""Between the bytes of a CSV or XLSX file and its rows of cells."""
