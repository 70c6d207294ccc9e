"""Reading and writing files, one file for each format."""
