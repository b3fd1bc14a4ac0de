"""The command line."""

import os

# Our matrices are small: more threads only cost time, at the start and in every product.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
