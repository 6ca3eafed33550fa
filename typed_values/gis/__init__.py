"""Reads the shapes in the files that GIS programs write. `typed_values.polygons` turns them into one area."""
