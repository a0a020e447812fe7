"""The paysched server and its command line. Nothing here is public Python."""
