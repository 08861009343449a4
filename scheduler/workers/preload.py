"""Imported only by the process that solving processes are forked from, so that they start with all kernels loaded."""

from scheduler.workers.inside import defer_to_worker
from solvers.service import warm_up

defer_to_worker()
warm_up()
