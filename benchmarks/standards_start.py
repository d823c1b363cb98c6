"""Wall-clock time of the endurance, bearing and fit commands, start to finish: the median of five runs."""

import subprocess
import sys
import time
from statistics import median

COMMANDS = (
    ["endurance", "--ultimate", "650", "--feature", "smooth", "--diameter", "40"],
    ["bearing", "--type", "radial-roller", "--rating", "550 kN", "--radial-load", "11 tf", "--speed", "350"],
    ["fit", "wheel_seat"],
)


def seconds(words: list[str]) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "bogielife", *words], check=True, capture_output=True)
    return time.perf_counter() - started


if __name__ == "__main__":
    for words in COMMANDS:
        print(f"{words[0]:<10} {median(seconds(words) for _ in range(5)):.2f} s")
