"""The course: its words, and the experiments that they speak of."""
