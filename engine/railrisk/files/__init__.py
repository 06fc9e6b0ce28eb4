"""Reading and writing: the only place that meets a user's bytes."""

from railrisk.files.csv_writer import csv_bytes
from railrisk.files.exporting import export_bytes
from railrisk.files.formats import LAYER_FORMATS, RASTER_FORMATS, TABLE_SUFFIXES, detect_format
from railrisk.files.inputs import FileSource, Upload
from railrisk.files.layer_readers import SeveralLayersError
from railrisk.files.layers import Layer
from railrisk.files.rasters import Raster, open_raster
from railrisk.files.reading import TableSource, load_table, read_layer, read_table
from railrisk.files.writing import write_file, write_folder

__all__ = [  # not for people
    "LAYER_FORMATS",
    "RASTER_FORMATS",
    "TABLE_SUFFIXES",
    "FileSource",
    "Layer",
    "Raster",
    "SeveralLayersError",
    "TableSource",
    "Upload",
    "csv_bytes",
    "detect_format",
    "export_bytes",
    "load_table",
    "open_raster",
    "read_layer",
    "read_table",
    "write_file",
    "write_folder",
]
