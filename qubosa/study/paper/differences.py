"""Where the paper and the measurements differ, in brief. docs/paper.md has the whole list."""

DIFFERENCES = (
    "The paper's network is not published, and a connected graph on its 443 nodes needs at least "
    "442 edges where Table 1 has 245. We use OpenStreetMap's streets for the same district.",
    "Table 2 cools the synthetic graphs fully, but leaves 443 nodes at T ≈ 4.6×10⁷, far above λ. "
    "On a city, our runs with it return the route that they started from, or no route.",
    "With the paper's method we find the shortest route more often than printed for k = 1 and 2, "
    "and less often for k = 3 from n = 20 on. Our graphs and ends are not the authors'.",
    "The start matters: a graph with k = 1 is a tree, so a random valid route is already the "
    "shortest. We report both kinds of start, and how often nothing beat the start.",
    "For the urban row the paper's formula gives R(0.99) = 7.25. The printed 1.35 is the ratio of "
    "the TTS and t_D columns, and the TTS column is close to the time of one run throughout.",
    "Where p = 1 the paper prints R = 0. We count one run, since a solver runs at least once.",
    "Table 2's ten million steps take us tenths of a second, where the printed runs take 0.49 µs "
    "to 9.1 ms. The paper gives no T_min, so we cannot tell how many steps its runs took.",
    "Algorithm 3 leaves out two terms of Eqs. 9 and 11, without which the empty state has the "
    "lowest energy. We follow the equations.",
)
