"""Lists of stops, and tables of legs."""
