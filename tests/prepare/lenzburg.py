"""Lenzburg from the public files, with illustrative goods for only one of its lines."""

from tests.support import run_cli, shared_file

LENZBURG = (2653600, 1247400, 2657100, 1250900)
LINE_WITH_GOODS = "650"
_PUBLIC = {
    "lines": "rail/edges.geojson",
    "operating_points": "rail/linie-mit-betriebspunkten.csv",
    "tunnels": "rail/20170112-sbb-tunnel.csv",
    "stations": "traffic/passagierfrequenz.csv",
    "platforms": "rail/perronkante.csv",
    "trains": "traffic/zugzahlen.csv",
    "residents": "population/use-einwohner.geojson",
    "jobs": "population/use-arbeitsplaetze.geojson",
}


def public_paths(*kinds):
    """By kind; of all kinds unless some are named."""
    return {kind: shared_file(f"open-data/{_PUBLIC[kind]}") for kind in kinds or _PUBLIC}


def lenzburg_files(folder):
    """The files by their kind. The goods are written to `folder`."""
    goods = folder / "goods.csv"
    rows = [
        f"{LINE_WITH_GOODS},{number},{tonnes}" for number, tonnes in ((1203, 400_000), (1017, 3000))
    ]
    goods.write_text("\n".join(["line,un_number,tonnes", *rows]))
    public = public_paths("lines", "operating_points", "residents", "jobs", "stations")
    return public | {"goods": goods}


def prepare_lenzburg(folder, **more_files):
    """The path of the network that the command writes."""
    out, files = folder / "lenzburg.csv", lenzburg_files(folder) | more_files
    run = run_cli(
        "prepare",
        *(part for kind, path in files.items() for part in (f"--{kind.replace('_', '-')}", path)),
        *("--bbox", ",".join(map(str, LENZBURG)), "--fill", "switch_class=few", "--out", out),
    )
    assert run.status == 0, run.stderr
    return out
