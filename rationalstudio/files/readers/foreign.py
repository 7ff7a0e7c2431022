"""Formats that are not read: each is named, with what to do. The tables that XML holds as text are taken out."""

import re

from ...kernel.data.errors import TableError

_SAVE = "Save the table as CSV, with a row for each point or as a matrix with its axes"
_ARRAYS = "Load it with xarray or h5py and give the arrays to rs.Table, or save them with numpy.savez or as CSV."
IN_BRACKETS = f"The numbers are arrays in brackets, as a program has or prints them. {_SAVE}."
_BINARY = {
    (b"DSBB", b"DSRB"): "a binary Surfer grid. Save it from Surfer as a text grid (Surfer 6 Text).",
    (b"MATLAB 7.3",): "a MATLAB 7.3 file, which is HDF5 and is not read. In MATLAB, save it with the option -v7.",
    (b"CDF\x01", b"CDF\x02", b"CDF\x05"): f"a netCDF file, which is not read. {_ARRAYS}",
    (b"\x89HDF\r\n", b"\x0e\x03\x13\x01"): f"an HDF5 or netCDF-4 file, which is not read. {_ARRAYS}",
    (b"PAR1\x15", b"ARROW1\0"): f"a Parquet or Arrow file, which is not read. {_SAVE}.",
    (b"\x1f\x8b", b"\xfd7zXZ", b"7z\xbc\xaf"): "a compressed file. Unpack it first.",
    (b"%PDF-",): "a PDF file. Copy the table from it, and paste that.",
    (b"\x89PNG", b"\xff\xd8\xff"): "a picture. Digitise its curves with another program, and open the points.",
    (b"II*\0", b"MM\0*"): "a TIFF file, which is not read. Convert a GeoTIFF to an ESRI ASCII grid (.asc).",
}
_TEXT = {
    r'\A(?:\s*+//.*+)*+\s*(\{\s*["}]|\[\s*[\[{]|\[\s*[-"0-9][^\]]*,[^\]]*\]\s*\Z)': "a JSON file, which is not read. "
    f"{_SAVE}, or load it in Python and give the arrays to rs.Table or rs.NdTable.",
    r"^KONSERVIERUNG_FORMAT\b|^(FEST|GRUPPEN)?KENN(FELD|LINIE) +\S+ +[0-9]": "a DCM calibration file, which is not "
    "read. Copy the map with its axes in your calibration tool and paste it, or export it as CSV.",
    r"^\s*(ASAP2_VERSION\b|/begin PROJECT\b)": f"an A2L description, which holds no values. {_SAVE}.",
    r"\Anetcdf \S+ \{": f"the text form of a netCDF file, which is not read. {_SAVE}.",
    r"\A\s*(<\?xml[^>]*>\s*)?(?i:<!doctype html|<html|<table[\s>]\s*[^<]*<t[rhb])": "a web page (HTML), which is not "
    "read. Copy the table in a browser and paste it, or open the file in a spreadsheet and save it as .xlsx.",
}
_SAMPLE = 2**16
_YAML_LINE = re.compile(r"""\s*(- +\S|-$|---|\.\.\.|%YAML|["']?[^\W\d][^,;\t:]*:( |$))""")
#: A line of a list of records or of lists.
_YAML_ITEM = re.compile(r"(- |  )(- |[^\W\d][\w -]*: )\S+\s*")
_XML = re.compile(r"\s*<(\?xml|!--|[A-Za-z_][\w:.-]*(\s[^<>]*)?>\s*<)")
_MARKUP = re.compile(r"<!--.*?(?:-->|\Z)|<[^<>]*>", re.DOTALL)
_NUMBERS = re.compile(r"[\s,;]*+([-+]?[0-9.]++([eE][-+]?[0-9]+)?([\s,;]++|\Z)){2,}+")


def refuse_binary(data: bytes) -> None:
    for starts, words in _BINARY.items():
        if data.startswith(starts):
            raise TableError(f"This is {words}")


def table_text(text: str) -> str:
    """`text`, or the part of it that can hold tables, on the same lines."""
    start = text[:_SAMPLE]
    for pattern, words in _TEXT.items():
        if re.search(pattern, start, re.MULTILINE):
            raise TableError(f"This is {words}")
    if _is_yaml(start):
        raise TableError(f"This is a YAML file, which is not read. {_SAVE}, or give the arrays to rs.Table in Python.")
    return _xml_tables(text) if _XML.match(start) else text


def _is_yaml(text: str) -> bool:
    """Keys and lists, with no rows of numbers among them, as a table under a header of keys has."""
    for _ in range(4):
        text = re.sub(r"\[[^][]*+(\]|\Z)", "()", text)
    lines = [line for line in text.split("\n") if line.strip() and not line.lstrip().startswith("#")]
    other = [line for line in lines if not _YAML_LINE.match(line) and not line.strip().startswith("()")]
    rows = sum(bool(re.search(r"(^|[\s,;|])[-+]?[0-9.]+\s*([,;|]|\s[-+]?[0-9.]|$)", line)) for line in other)
    keyed = any(re.match(r"[^,;\t]*[^\W\d][^,;\t]*:( \(\)| *$)", line) for line in lines) or text.startswith("---")
    keyed = keyed or (len(lines) > 1 and all(re.match(r"\s*[^\W\d][\w -]*: +\S+$", line) for line in lines))
    keyed = keyed or (len(lines) > 1 and all(map(_YAML_ITEM.fullmatch, lines)) and lines[0].startswith("- "))
    return keyed and rows < 2 and len(other) < 0.4 * len(lines)


def _xml_tables(text: str) -> str:
    """The elements whose text is rows of numbers, each under the last name and breakpoint that the tags gave."""
    lines, row, end, name = [""] * (text.count("\n") + 1), 0, 0, ""
    title = "Table"
    for tag in _MARKUP.finditer(text):
        inner = text[end : tag.start()].split("\n")
        filled = [k for k, line in enumerate(inner) if line.strip()]
        if len(filled) > 1 and all(_NUMBERS.fullmatch(inner[k]) for k in filled[1:]) and row + filled[0]:
            lengths = [len(inner[k].replace(",", " ").split()) for k in filled]
            if len(set(lengths[1:])) == 1 and lengths[1] - lengths[0] in (0, 1):
                lines[row : row + len(inner)] = inner
                lines[row + filled[0] - 1] = f'"{title}"'
        if found := re.search(r'\sname="([^"\n]+)"', tag[0]):
            title = name = found[1]
        elif found := re.search(r'\s(breakPoint)="([^"\n]+)"', tag[0]):
            title = f"{name} @ {found[2]}"
        row, end = row + len(inner) - 1 + tag[0].count("\n"), tag.end()
    if not any(lines):
        raise TableError(f"This is an XML file, and none of its elements holds rows of numbers. {_SAVE}.")
    return "\n".join(lines)
