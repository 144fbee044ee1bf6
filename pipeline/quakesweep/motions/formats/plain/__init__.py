"""Reading of records that are plain tables, in a text file or in a workbook."""
