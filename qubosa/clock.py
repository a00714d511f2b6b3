"""The clock behind every reported compute time."""

import sys
import time

# A thread's own processor time leaves out waiting, so a busy classroom does not inflate it.
# Windows counts it in steps of 16 ms, which is longer than most runs.
compute_clock = time.perf_counter if sys.platform == "win32" else time.thread_time
