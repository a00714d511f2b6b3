"""A challenge for a class: its task, its stored rounds, and its results."""
