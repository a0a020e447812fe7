"""Tables as people keep them, in workbooks and CSV files: cells, headings, and fields of a message as columns."""
