"""The HTML report, its figures and the terminal output. Results are read only from the results tree."""
