"""Problems to copy. Each file uses only public names."""
