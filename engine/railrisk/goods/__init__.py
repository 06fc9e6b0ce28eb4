"""From UN numbers to the weighted tonnes of the six lead substances."""

from railrisk.goods.lists import assignments, names, parse_un_numbers, show_un_number
from railrisk.goods.weighing import columns_of, weigh

__all__ = ["assignments", "columns_of", "names", "parse_un_numbers", "show_un_number", "weigh"]
