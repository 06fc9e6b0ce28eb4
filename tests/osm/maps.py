"""Small maps, drawn in metres from a point in LV95, in each of OpenStreetMap's formats."""

import json
from xml.sax.saxutils import quoteattr

import numpy as np
import osmium

from railrisk.core import coordinates
from railrisk.files import Upload
from tests.prepare.drawing import EAST, NORTH

FORMATS = ("json-geom", "json-nodes", "xml-geom", "xml-nodes", "pbf")


class Map:
    def __init__(self):
        self.nodes, self.ways, self.relations = {}, [], []

    def node(self, x, y=0, **tags):
        found = self.nodes.setdefault((x, y), {"type": "node", "id": len(self.nodes) + 1})
        east, north = np.array([[EAST + x], [NORTH + y]], dtype=float)
        lon, lat = coordinates.transform(east, north, coordinates.LV95, coordinates.WGS84)
        found |= {"lat": round(float(lat[0]), 7), "lon": round(float(lon[0]), 7)}
        found |= {"tags": tags} if tags else {}
        return found

    def way(self, *points, **tags):
        nodes = [self.node(*point) for point in points]
        geometry = [{"lat": node["lat"], "lon": node["lon"]} for node in nodes]
        way = {"type": "way", "id": len(self.ways) + 1, "nodes": [node["id"] for node in nodes]}
        self.ways.append(way | {"geometry": geometry, "tags": tags})
        return self.ways[-1]

    def area(self, *ways, **tags):
        members = [
            {"type": "way", "ref": w["id"], "role": "", "geometry": w["geometry"]} for w in ways
        ]
        relation = {"type": "relation", "id": len(self.relations) + 1, "members": members}
        self.relations.append(relation | {"tags": {"type": "multipolygon", **tags}})

    def elements(self, geom):
        """As `out geom` gives them, or as `out body; >; out skel` does: the nodes last."""
        if geom:
            return [e for e in (*self.nodes.values(), *self.ways, *self.relations) if e.get("tags")]
        plain = [*self.relations, *self.ways, *self.nodes.values()]
        return json.loads(
            json.dumps(plain), object_hook=lambda o: {k: o[k] for k in o if k != "geometry"}
        )

    def file(self, format="json-geom", folder=None, remark=None):
        elements = self.elements(format.endswith("geom"))
        if format.startswith("json"):
            answer = {"version": 0.6, "generator": "Overpass API", "elements": elements}
            answer |= {"remark": remark} if remark else {}
            return Upload("map.json", json.dumps(answer).encode())
        if format == "pbf":
            elements.sort(key=lambda e: (("node", "way", "relation").index(e["type"]), e["id"]))
        body = "".join(map(_xml, elements)) + (f"<remark>{remark}</remark>" if remark else "")
        text = f'<?xml version="1.0"?>\n<osm version="0.6"><note>ODbL</note>{body}</osm>'.encode()
        if format != "pbf":
            return Upload("map.osm", text)
        with osmium.SimpleWriter(folder / "map.osm.pbf", overwrite=True) as writer:
            for element in osmium.FileProcessor(osmium.io.FileBuffer(text, "osm")):
                writer.add(element)
        return folder / "map.osm.pbf"


def _xml(element, tag=None):
    tag = tag or element["type"]
    names = ("type", "ref", "role") if tag == "member" else ("id", "ref", "lat", "lon")
    own = "".join(f' {name}="{element[name]}"' for name in names if name in element)
    points = element.get("geometry") or [{"ref": node} for node in element.get("nodes", ())]
    inner = [
        *(_xml(point, "nd") for point in points),
        *(_xml(member, "member") for member in element.get("members", ())),
        *(f'<tag k="{k}" v={quoteattr(v)}/>' for k, v in element.get("tags", {}).items()),
    ]
    return f"<{tag}{own}>{''.join(inner)}</{tag}>"
