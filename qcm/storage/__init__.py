"""The files that qcm writes: results as Parquet and CSV, events, pages and the HEPData export.

Start with `store`, which writes and reads tables with their metadata. `rows` turns NamedTuples into
its columns, and `stages` does that for one energy's intermediate results. `event_files` and `hepmc`
write generated events. Every file goes through `atomic`, so that none is half written.
"""
