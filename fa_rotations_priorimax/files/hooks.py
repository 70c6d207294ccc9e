"""Files of loadings as a plugin."""
