"""Tables of figures, in Markdown."""

import math
import statistics
import sys


def progress(line):
    print(line, file=sys.stderr, flush=True)


def spread(values, digits=0):
    """The median, and the range."""
    median, low, high = statistics.median(values), min(values), max(values)
    return f"{median:,.{digits}f} ({low:,.{digits}f}-{high:,.{digits}f})"


def ratio(values, baseline):
    return f"{statistics.median(values) / statistics.median(baseline):.2f}"


def paired_ratio(values, baseline):
    """The median ratio of runs made side by side, and its 95% interval by the sign test."""
    ratios = sorted(value / base for value, base in zip(values, baseline, strict=True))
    count = len(ratios)
    outside = 0
    while sum(math.comb(count, below) for below in range(outside + 2)) <= 0.025 * 2**count:
        outside += 1
    return f"{statistics.median(ratios):.3f} ({ratios[outside]:.3f}-{ratios[-1 - outside]:.3f})"


def table(rows):
    """The first row holds the headings."""
    widths = [max(len(cell) for cell in column) for column in zip(*rows)]
    print()
    for row in [rows[0], ["-" * width for width in widths], *rows[1:]]:
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths)) + " |")
    sys.stdout.flush()
