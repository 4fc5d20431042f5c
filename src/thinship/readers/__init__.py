"""Readers for users' files: gauge records, tables of offsets and meshes."""
