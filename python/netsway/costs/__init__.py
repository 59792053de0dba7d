"""What each job is expected to take. The estimates decide what is refused, and how work is split.

Each function is named for a job, and returns its cost. It counts what the kernel does, and prices
that by the constants in `units`. Its `advice` tells the user what to try if the job is refused.

Nothing here reads a clock, so a call is refused or run alike on every machine. `python
bench/costs.py` prints each estimate beside the time measured.
"""
