"""Runs a command and prints what it cost.

Linux counts the parent's memory in a child's peak, so the parent has to be as small as this script.
"""

import json
import os
import sys
import time

if __name__ == "__main__":
    start, silent = time.perf_counter(), (os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)
    _, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=[silent]), 0)
    cost = {
        "answer": os.waitstatus_to_exitcode(status),
        "seconds": time.perf_counter() - start,
        "cpu": usage.ru_utime + usage.ru_stime,
        "megabytes": usage.ru_maxrss / 1024,
    }
    print(json.dumps(cost))
