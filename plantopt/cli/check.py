import plantopt
from plantopt.cli.options import All, Date, Debug, Json, Out, PlantFile, Set, settings
from plantopt.cli.running import emit, running


def check(
    plant: PlantFile,
    date: Date = None,
    changes: Set = None,
    out: Out = None,
    json: Json = False,
    everything: All = False,
    debug: Debug = False,
) -> None:
    """Check a plant file, and show what each failure stops.

    Example: plantopt check plant.yaml
    """
    with running(debug):
        from plantopt.report.terminal.check import show

        result = plantopt.check(plant, date=date, set=settings(changes), out=out)
    emit(result, show, json, everything)
