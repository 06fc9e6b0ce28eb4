"""What becomes of each well of a table."""

import numpy as np

from railrisk.core.messages import Message
from railrisk.environment.wells import VERDICTS, Pumping
from railrisk.prepare import balance
from railrisk.tables import Table


def wells_balance(wells: Table, pumping: Pumping) -> Message:
    """A well is placed if it counts anywhere. Else its nearest sub-element gives the reason."""
    near, account = pumping.neighbours, balance.Account("wells", len(wells))
    names = np.array(list(VERDICTS))[pumping.verdict]
    order = np.lexsort((near.distance_m, names != "rate_unknown", names != "counts"))
    of_well = names[order][np.unique(near.well[order], return_index=True)[1]]
    for name, reason in VERDICTS.items():
        if name != "counts":
            enter = account.miss if name == "rate_unknown" else account.leave_out
            enter(int(np.count_nonzero(of_well == name)), reason)
    account.leave_out(len(wells) - len(of_well), balance.ELSEWHERE)
    return account.closed(int(np.count_nonzero(of_well == "counts")))
