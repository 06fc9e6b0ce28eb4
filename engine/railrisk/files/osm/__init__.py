"""OpenStreetMap's own formats: extracts as PBF, and the answers of Overpass as JSON or XML."""
