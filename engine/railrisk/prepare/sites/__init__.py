"""Finds the sections where a road or path runs beside the track."""
