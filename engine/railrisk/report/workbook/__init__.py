"""A segment's rating as a workbook that calculates, so that it can be checked without railrisk."""
