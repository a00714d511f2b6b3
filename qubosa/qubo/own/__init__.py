"""A student's own QUBO: a cost, rules, and the places of its bits on a map."""
