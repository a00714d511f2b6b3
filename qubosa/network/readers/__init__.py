"""One reader a file format. Importing this package imports none of them."""

MAX_FILE_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 1024 * 2**20

# In lower case. They only decide what is offered: a file's content decides how it is read.
SUPPORTED_SUFFIXES = (
    ".graphml",
    ".osm",
    ".xml",
    ".pbf",
    ".json",
    ".geojson",
    ".csv",
    ".tsv",
    ".txt",
    ".gr",
    ".gz",
    ".bz2",
    ".zip",
)
NODE_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".co", ".gz", ".bz2", ".zip")
