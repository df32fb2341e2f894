"""The languages that revc reads, one a folder."""
