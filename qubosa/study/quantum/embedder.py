"""Run minorminer as a process of its own: a task on standard input, its log and answer on output.

A thread could not be stopped, and would compete with the pages for the interpreter.
"""

import faulthandler
import json
import os
import sys
import time

ANSWER = "chains: "
# minorminer looks at its clock only now and then, and what it has found must still get out.
SHARE_OF_TIME = 0.85


def main() -> None:
    task = json.load(sys.stdin)
    # Ends this process even if the server that started it is gone.
    faulthandler.dump_traceback_later(max(task["ends_at"] - time.time(), 0) + 5, exit=True)
    if hasattr(os, "nice"):
        os.nice(5)

    import minorminer

    chains = minorminer.find_embedding(
        task["pairs"],
        task["couplers"],
        random_seed=task["seed"],
        timeout=max(SHARE_OF_TIME * (task["ends_at"] - time.time()), 0.01),
        verbose=1,
        interactive=True,
    )
    print(f"\n{ANSWER}{json.dumps(list(chains.items()))}")


if __name__ == "__main__":
    main()
