"""The track that a preparation has read, and that is not in its network."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from railrisk.core.arrays import Bools
from railrisk.core.messages import Message
from railrisk.core.text import say
from railrisk.prepare import balance
from railrisk.prepare.lines.job import Columns, Job
from railrisk.prepare.raw.located import Located


def track_balance(job: Job, lines: Located, sorted_out_m: float) -> Message:
    """The balance of the kilometres of track: read, left out and placed.

    `sorted_out_m` is what a publisher's file holds beside the main lines in service.
    """
    railway, km = job.railway, np.nan_to_num(shapely.length(lines.geometries)) / 1000
    used = np.isin(np.arange(len(km)), railway.drawn["row"])
    cut_km = railway.length / 1000
    # Joining the pieces bridges small gaps, which may add a few metres.
    merged = max(km[used].sum() - cut_km.sum(), 0.0)
    unused = sorted_out_m / 1000 + km[~used].sum()
    account = balance.Account("track", unused + merged + cut_km.sum())
    account.leave_out(unused, say("no main line in service, or a copy"))
    account.leave_out(round(merged, 6), say("beside another track"))
    account.leave_out(cut_km[~railway.inside].sum(), balance.ELSEWHERE)
    return account.closed(cut_km[railway.inside].sum())


def cut_off_column(job: Job, lines: Located, assessed: Bools) -> Columns:
    """How far each sub-element is from the nearest one that only the area keeps from a rating."""
    railway = job.railway
    if lines.cut_short:
        return job.columns(cut_off_m=0.0)
    if not (beyond := assessed & ~railway.inside).any():
        return job.columns()
    metres = np.full(len(railway), np.nan)
    metres[railway.inside] = KDTree(railway.xy[beyond]).query(railway.xy[railway.inside])[0]
    return job.columns(cut_off_m=metres.round())
