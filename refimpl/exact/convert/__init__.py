"""Arrays, floats and text in; decimals and warnings out."""
