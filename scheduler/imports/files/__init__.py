"""Between the bytes of a text file or a workbook and its rows of cells."""
