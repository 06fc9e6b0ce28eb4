from railrisk.api.gas import compare_chlorine_rings
from railrisk.cli.options import OutFolder, SetOption, assignments, deliver


def command(out: OutFolder, changes: SetOption = None) -> None:
    """Compare the gas model's chlorine lethalities with the official ones."""
    result = compare_chlorine_rings(parameters=assignments(changes))
    deliver(out, {"rings.csv": result.rings}, result.provenance, result.summary)
