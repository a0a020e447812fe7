"""Microsoft Project XML, whose schema is called MSPDI."""
