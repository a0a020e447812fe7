"""Plans and results as workbooks and CSV files."""
