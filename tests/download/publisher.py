"""A publisher on loopback, which answers as the documentation of the real services says.

Opendatasoft's Explore API v2.1: an export is streamed whole, `records` gives `total_count` and at
most 100 rows, and errors are JSON. The federal STAC API v1: items by a box in WGS84, at most 100 a
page, a `next` link, and a multihash for each asset. Its files honour `Range`. What is not offered,
such as SBB's withdrawn `perronkante`, answers 404. test_replies.py compares it with stored replies.
"""

import csv
import gzip
import hashlib
import io
import json
import re
import socket
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlencode, urlsplit

from railrisk.core.coordinates import to_lon_lat
from railrisk.download.catalogue import SHIPPED, read_catalogue

SETS = read_catalogue(SHIPPED)
# `jobs` is the input's first source that is no list, and `jobs 2` its second.
SOURCES = {
    f"{kind} {number}".removesuffix(" 1"): source
    for kind, sources in SETS.items()
    for number, source in enumerate((s for s in sources if s.service != "stac"), 1)
}
LISTS = {kind: sources[0] for kind, sources in SETS.items() if sources[0].service == "stac"}
PATHS = {key: urlsplit(source.address).path for key, source in (LISTS | SOURCES).items()}
_LISTED_AT = {urlsplit(source.address).path: kind for kind, source in LISTS.items()}
_QUOTA = {"errorcode": 10002, "call_limit": 10000, "limit_time_unit": "day", "error": "Too many"}
_PAGE = b"<!DOCTYPE html>\n<html><body>Down for maintenance; sorry</body></html>\n"
_MOST_PER_PAGE = 100


class Publisher:
    """`files` are bytes by kind, and `tiles` bytes by (year, east km, north km).

    `requests` records the path and query of all that arrives, and `sent` counts the bytes of the
    answers. `replies` are bytes by path, which go before all else. A file in `years`, by kind and
    year, is listed beside the one that the catalogue names. Use it with `with`.
    """

    def __init__(self, files, tiles=(), tls=None):
        self.files, self.tiles = dict(files), dict(tiles)
        self.requests, self.page_size, self.link_host = [], _MOST_PER_PAGE, "127.0.0.1"
        self._faults, self.closing = {}, threading.Event()
        self._scheme = "https" if tls else "http"
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self.replies, self.years, self.sent, self.queries = {}, {}, 0, []
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self._server.publisher, self.port = self, self._server.server_port
        self.url = f"{self._scheme}://127.0.0.1:{self.port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self._server.shutdown()
        self._server.server_close()

    def stop_listening(self):
        """Refuses all connections from now on, but keeps its port from any other program."""
        self._server.shutdown()
        self._server.socket.close()
        self._server.socket = socket.socket()
        self._server.server_bind()

    def write_catalogue(self, path, host="127.0.0.1"):
        """The shipped catalogue, with this server in place of each publisher."""
        text = SHIPPED.read_text("utf-8")
        real = re.compile(r'(?<=address = ")https://[^/]+')
        path.write_text(real.sub(f"{self._scheme}://{host}:{self.port}", text), "utf-8")
        assert {s.host for sources in read_catalogue(path).values() for s in sources} == {host}
        return path

    def fail(self, what, fault, times=1000):
        """The next requests for a kind, or for a path that ends in `what`, meet a fault.

        It is an HTTP status or one of those in `_Handler._send`.
        """
        self._faults[PATHS.get(what, what)] = [fault] * times

    def count(self, kind):
        return sum(urlsplit(request).path == PATHS[kind] for request in self.requests)

    def next_fault(self, path):
        waiting = [faults for end, faults in self._faults.items() if path.endswith(end) and faults]
        return waiting[0].pop() if waiting else None

    def answer(self, path, query):
        """The status and the body."""
        if path in self.replies:
            return 200, self.replies[path]
        if (kind := _LISTED_AT.get(path)) in self.files:
            return 200, self._list(kind)
        for (kind, year), content in self.years.items():
            if path == _of_year(kind, year):
                return 200, content
        for kind, content in self.files.items():
            if path == PATHS[kind]:
                return 200, content
            if path == PATHS[kind].partition("/exports/")[0] + "/records":
                if int(query.get("limit", 10)) > _MOST_PER_PAGE:
                    return 400, {"error_code": "InvalidRESTParameterError"}
                return 200, {"total_count": len(rows := _rows(content)), "results": rows[:1]}
        if path == PATHS["terrain"]:
            return self._items(query)
        for tile, content in self.tiles.items():
            if path.endswith(f"/{_item_id(tile)}_2_2056_5728.tif"):
                return 200, content
        return 404, {"error_code": "NotFoundResource", "message": "No such resource"}

    def _list(self, kind):
        files = {_of_year(k, year): file for (k, year), file in self.years.items() if k == kind}
        items = [
            {
                "id": path.split("/")[-2],
                "type": "Feature",
                "links": [{"rel": "self", "href": self.url}],
                "assets": {
                    path.split("/")[-1]: {
                        "href": self.url + path,
                        "file:checksum": "1220" + hashlib.sha256(content).hexdigest(),
                    }
                },
            }
            for path, content in (files | {PATHS[kind]: self.files[kind]}).items()
        ]
        if not LISTS[kind].address.endswith("/items"):
            return items[0]
        return {"type": "FeatureCollection", "features": items, "links": items[0]["links"]}

    def _items(self, query):
        west, south, east, north = map(float, query.get("bbox", "5,45,11,48").split(","))
        limit, first = int(query.get("limit", _MOST_PER_PAGE)), int(query.get("cursor", 0))
        if limit > _MOST_PER_PAGE or not (-180 <= west <= east <= 180 and south <= north <= 90):
            return 400, {"code": 400, "description": "Invalid parameter"}
        items = [
            item
            for item in map(self._item, self.tiles)
            if item["bbox"][0] <= east and item["bbox"][2] >= west
            if item["bbox"][1] <= north and item["bbox"][3] >= south
        ]
        last, links = first + min(limit, self.page_size), [{"rel": "self", "href": self.url}]
        if last < len(items):
            following = urlencode(query | {"cursor": last})
            links.append({"rel": "next", "href": f"{self.url}{PATHS['terrain']}?{following}"})
        return 200, {"type": "FeatureCollection", "features": items[first:last], "links": links}

    def _item(self, tile):
        name, (year, east, north) = _item_id(tile), tile
        lon, lat = to_lon_lat([east * 1e3, east * 1e3 + 1e3], [north * 1e3, north * 1e3 + 1e3])
        host = f"http://{self.link_host}:{self.port}" if self.link_host else ""
        folder = f"{host}/ch.swisstopo.swissalti3d/{name}"
        multihash = "1220" + hashlib.sha256(self.tiles[tile]).hexdigest().upper()
        ends = ("0.5_2056_5728.tif", "2_2056_5728.xyz.zip", "2_2056_5728.tif")
        return {
            "id": name,
            "bbox": [lon[0], lat[0], lon[1], lat[1]],
            "properties": {"datetime": f"{year}-01-01T00:00:00Z"},
            "assets": {
                f"{name}_{end}": {"href": f"{folder}/{name}_{end}", "file:checksum": multihash}
                for end in ends
            },
        }


def _item_id(tile):
    return "swissalti3d_{}_{}-{}".format(*tile)


def _of_year(kind, year):
    return PATHS[kind].replace(f"_{SOURCES[kind].year}", f"_{year}")


def _rows(content):
    """As records, whose fields have names in lower case."""
    if content.startswith(b"{"):
        return [feature["properties"] for feature in json.loads(content)["features"]]
    header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=";")
    names = [name.lower() for name in header]
    return [dict(zip(names, row, strict=False)) for row in rows[:1]] * len(rows)


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def log_message(self, *_):
        pass

    def do_CONNECT(self):
        """As a proxy, it wants a login, and connects to nothing."""
        self.send_error(407)

    def do_POST(self):
        """Overpass wants a User-Agent, and takes its query in the form field `data`."""
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        self.server.publisher.queries += form["data"]
        if "railrisk" in self.headers.get("User-Agent", ""):
            self.do_GET()
        else:
            self.send_error(406)

    def do_GET(self):
        publisher, address = self.server.publisher, urlsplit(self.path)
        publisher.requests.append(self.path)
        query = {name: values[0] for name, values in parse_qs(address.query).items()}
        status, body = publisher.answer(address.path, query)
        fault = publisher.next_fault(address.path)
        if isinstance(fault, int):
            status, body = fault, _QUOTA if fault == 429 else _PAGE
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.close_connection = True
        with suppress(OSError):
            self._send(status, body, fault, streamed="/exports/" in address.path)

    def _send(self, status, body, fault, streamed):
        publisher, headers = self.server.publisher, {"Connection": "close"}
        first_rows = body[: body.rfind(b"\n", 0, len(body) * 2 // 3) + 1]
        match fault:
            case "silent":
                publisher.closing.wait(10)
                return
            case "dropped":
                return
            case "page":
                body = _PAGE
            case "text":
                body = b"Service unavailable\nTry again later\n"
            case "json_error":
                body = b'{"error_code": "ODSQLError", "message": "The query is malformed"}'
            case "remark":
                answer = json.loads(body)
                remark = 'runtime error: Query timed out in "query" at line 1 after 41 seconds.'
                body = json.dumps(answer | {"elements": answer["elements"][:1], "remark": remark})
                body = body.encode()
            case "empty":
                body = b""
            case "rows_missing" | "no_size":
                body = first_rows
            case "changed":
                body = body[:-1] + bytes([body[-1] ^ 1])
            case "redirect":
                status = 302
                headers["Location"] = f"http://{publisher.link_host}:{publisher.port}{self.path}"
            case 429:
                headers["Retry-After"] = "7"
        span = re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))
        if span and status == 200 and not streamed and fault != "no_ranges":
            first, last = int(span[1]), min(int(span[2]), len(body) - 1)
            headers["Content-Range"] = f"bytes {first}-{last}/{len(body)}"
            status, body = 206, body[first : last + 1]
        publisher.sent += len(body)
        if streamed and body and fault != "no_size":
            if "gzip" in self.headers.get("Accept-Encoding", ""):
                body, headers["Content-Encoding"] = gzip.compress(body, 1), "gzip"
            headers["Transfer-Encoding"] = "chunked"
            body = b"%x\r\n%s\r\n0\r\n\r\n" % (len(body), body)
        elif fault != "no_size":
            headers["Content-Length"] = str(len(body))
        self.send_response(status)
        for header in headers.items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body[: len(body) * 2 // 3] if fault == "cut" else body)
