"""From a file to blocks of cells: encodings, archives, workbooks, HEPData and delimited text."""
