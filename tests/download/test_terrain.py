import rasterio

from railrisk.api.download import download_data
from railrisk.api.prepare import prepare_network
from tests.download.offers import BBOX, flat_tile

# The track in the box runs from E 2654600 to 2656400 at N 1249250. Its segments reach 1 km further,
# and tiles 500 m from them.
ALONG = [f"{east}-{north}.tif" for east in range(2653, 2658) for north in (1248, 1249)]


def offer_tiles(publisher, *more):
    around = [(2019, east, north) for east in range(2652, 2659) for north in range(1246, 1252)]
    publisher.tiles = {tile: flat_tile(*tile) for tile in (*more, *around)}


def year_of(path):
    with rasterio.open(path) as raster:
        return raster.read(1)[0, 0]


def test_the_newest_tiles_along_the_track_are_found_over_several_pages(publisher, tmp_path):
    offer_tiles(publisher, (2024, 2655, 1249))
    publisher.page_size = 2
    folder = download_data(BBOX, tmp_path / "out", terrain=True).files["terrain"]
    years = {path.name: year_of(path) for path in folder.iterdir()}
    assert years == dict.fromkeys(ALONG, 2019) | {"2655-1249.tif": 2024}
    assert publisher.count("terrain") > 3
    assert any("© swisstopo" in notice for notice in prepare_network(folder=folder.parent).notices)
    publisher.requests.clear()
    again = download_data(BBOX, tmp_path / "again", terrain=True, offline=True)
    assert len(list(again.files["terrain"].iterdir())) == 10 and publisher.requests == []


def test_a_damaged_and_an_absent_tile_are_named(publisher, tmp_path):
    offer_tiles(publisher)
    del publisher.tiles[2019, 2653, 1248]
    publisher.fail("2657-1249_2_2056_5728.tif", "changed")
    data = download_data(BBOX, tmp_path / "out", terrain=True)
    assert sorted(path.name for path in data.files["terrain"].iterdir()) == ALONG[1:-1]
    notices = "\n".join(data.notices)
    assert "published checksum" in notices and "2657-1249_2_2056_5728.tif and save it" in notices
    assert "no terrain for 1 square kilometre by the track: 2653-1248" in notices
    assert data.failed == ("terrain",)


def test_a_list_that_points_to_another_server_is_not_followed(publisher, tmp_path):
    offer_tiles(publisher)
    publisher.link_host = "localhost"
    data = download_data(BBOX, tmp_path / "out", terrain=True)
    assert data.failed == ("terrain",) and "points to another server" in data.notices[0]


def test_a_mirrors_password_is_not_recorded_with_its_tiles(publisher, tmp_path):
    offer_tiles(publisher)
    # Relative links inherit the password of the list's address.
    publisher.link_host = None
    publisher.fail("2657-1249_2_2056_5728.tif", 404)
    catalogue = publisher.write_catalogue(tmp_path / "mirror.toml")
    text = catalogue.read_text("utf-8").replace("//127.0.0.1", "//me:secret@127.0.0.1")
    catalogue.write_text(text, "utf-8")
    data = download_data(BBOX, tmp_path / "out", terrain=True, catalogue=catalogue)
    assert len(list(data.files["terrain"].iterdir())) == 9
    told = "\n".join(data.notices) + (tmp_path / "out" / "run.json").read_text("utf-8")
    assert "2657-1249_2_2056_5728.tif. Look for" in told and "secret" not in told


def test_an_old_list_of_tiles_is_named(publisher, tmp_path):
    offer_tiles(publisher)
    download_data(BBOX, tmp_path / "first", terrain=True)
    publisher.fail("terrain", 404)
    data = download_data(BBOX, tmp_path / "out", terrain=True, refresh=True)
    (old,) = (str(message.text) for message in data.messages if message.code == "old_copy")
    assert old.startswith("Terrain: the copy of") and "404" in old and not data.failed


def test_tiles_follow_the_federal_networks_lines_too(publisher, tmp_path):
    publisher.tiles = {(2019, 2655, 1229): flat_tile(2019, 2655, 1229)}
    data = download_data("2655000,1229000,2656000,1230000", tmp_path / "out", terrain=True)
    assert [path.name for path in data.files["terrain"].iterdir()] == ["2655-1229.tif"]


def test_without_lines_no_tile_is_requested(publisher, tmp_path):
    publisher.fail("lines", 404)
    assert download_data(BBOX, tmp_path / "out", terrain=True).failed == ("lines", "terrain")
    assert publisher.count("terrain") == 0


def test_a_real_tile_arrives_whole(public_publisher, tmp_path):
    data = download_data("2598000,1195000,2602000,1199000", tmp_path / "out", terrain=True)
    tile = data.files["terrain"] / "2600-1196.tif"
    assert tile.read_bytes() == public_publisher.tiles[2019, 2600, 1196] and not data.lacking
