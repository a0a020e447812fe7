"""The paysched server, its file formats and its command line. Nothing here is public Python."""
