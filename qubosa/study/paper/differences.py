"""Where the paper and the measurements differ, in brief. docs/paper.md has the whole list."""

DIFFERENCES = (
    "The paper's network is not published, and a connected graph on its 443 nodes needs at least "
    "442 edges where Table 1 has 245. We use OpenStreetMap's streets for the same district.",
    "Table 2 cools the synthetic graphs fully, but leaves 443 nodes at T ≈ 4.6×10⁷, thousands of "
    "times λ. On a city, our runs with it return the route that they started from, or no route.",
    "The start matters: a graph with k = 1 is a tree, so a random valid route is already the "
    "shortest. We report both kinds of start, and how often nothing beat the start.",
    "For the urban row the paper's formula gives R(0.99) = 7.25. The printed 1.35 is the ratio of "
    "the TTS and t_D columns, and the TTS column is close to the time of one run throughout.",
    "Where p = 1 the paper prints R = 0. We count one run, since a solver runs at least once.",
    "Ten million steps take us tens to hundreds of milliseconds, far above the printed run times. "
    "The authors' runs may have stopped at a T_min, which the paper does not give.",
    "Algorithm 3 leaves out two terms of Eqs. 9 and 11, without which the empty state has the "
    "lowest energy. We follow the equations.",
)
