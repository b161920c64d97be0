"""Formats that are known by their first bytes and are not read, with a way to a table for each."""

import re

from vvwidgets.core.errors import InputError
from vvwidgets.data.formats.sources import Source

TOO_DEEP = "is nested too deeply to be a table. Export its records as CSV."
_OPENINGS = re.compile(rb'\s*(?:(?:[\[({]|"\w*" ?:|<[?\w][^<>/]*>)\s*){100}')
_FORMATS = {
    rb"CDF[\1\2\5]": ("a NetCDF file", "xarray.open_dataset(path).to_dataframe()"),
    rb"netcdf \S+ \{": ("NetCDF as text", "xarray.open_dataset, from the .nc file"),
    rb"\x89HDF\r\n": ("an HDF5 or NetCDF file", "xarray.open_dataset, pandas.read_hdf or h5py"),
    rb"GRIB...[\1\2]": ("a GRIB file", "xarray.open_dataset and cfgrib"),
    rb"MATLAB 7\.3 MAT": ("a MATLAB file", "h5py"),
    rb"MATLAB \d\.\d MAT|.{20}Aclass\0": ("a MATLAB file", "scipy.io.loadmat"),
    rb"version \d\s+run \S": ("an OMNeT++ result file", "opp_scavetool export, or omnetpp.scave"),
    rb"\x93NUMPY": ("a NumPy array", "numpy.load"),
    rb"\x80[\2-\5]": ("a Python pickle", "pandas.read_pickle, if you trust the file"),
    rb"(RD[XA]\d\n)?X\n\0\0\0": ("an R data file", "pyreadr.read_r"),
    rb"\$FL[23]@": ("an SPSS file", "pandas.read_spss"),
    rb"<stata_dta>": ("a Stata file", "pandas.read_stata"),
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": ("a SAS file", "pandas.read_sas"),
    rb"Obj\x01": ("an Avro file", "fastavro"),
    rb"ORC[\0-\x08\x11]": ("an ORC file", "pandas.read_orc"),
    rb".{8}DUCK.\0": ("a DuckDB database", "duckdb"),
    rb"\0\x01\0\0Standard (Jet|ACE)": ("an Access database", "pyodbc and pandas.read_sql"),
    rb"\x28\xb5\x2f\xfd": ("packed with Zstandard", "pandas.read_csv and zstandard"),
    rb"\s*%PDF": ("a PDF", "pdfplumber"),
    rb"(?i)\s*<(!doctype )?html": ("a web page", "pandas.read_html"),
}


def refuse_foreign(source: Source) -> None:
    start = source.start(4000)
    for mark, (kind, library) in _FORMATS.items():
        if re.match(mark, start, re.DOTALL):
            raise not_read(source.name, kind, library)
    if _OPENINGS.match(start):
        raise InputError(f"{source.name} {TOO_DEEP}")


def not_read(name: str, kind: str, library: str) -> InputError:
    return InputError(
        f"{name} is {kind}, which vvwidgets does not read. Make a table of it with {library}. "
        "Then use that table, or save it as CSV."
    )
