"""The shortest-path QUBO: its formulations, its penalty, and what a state means."""
