"""Who may call: keys, certificates, and the rules for a server that has neither."""
