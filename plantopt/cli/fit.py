from pathlib import Path
from typing import Annotated, Any

import typer

import plantopt
from plantopt.cli.options import All, Debug, Json, pairs
from plantopt.cli.running import emit, running

Text = str | None
Texts = list[str] | None


def _option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help)


def fit(
    records: Annotated[
        list[Path],
        typer.Argument(metavar="RECORDS...", help="A life table, work orders or a proof-test log."),
    ],
    method: Annotated[
        str, _option("NAME", "auto, mle, seqlim, blie, glue, least_squares or hazard_plot.")
    ] = "auto",
    distribution: Annotated[
        str,
        _option("NAME", "weibull, exponential, lognormal, normal, gamma, extreme_value or best."),
    ] = "weibull",
    shape: Annotated[Text, _option("NUMBER", "A Weibull shape that is known already.")] = None,
    confidence: Annotated[str, _option("SHARE", "The confidence of the limits.")] = "0.9",
    by: Annotated[Text, _option("COLUMN", "Fit each group or failure mode by itself.")] = None,
    compare: Annotated[
        tuple[str, str] | None, _option("GROUP GROUP", "Test whether two groups differ.")
    ] = None,
    out: Annotated[
        list[Path] | None,
        _option(
            "FILE",
            "Save lives and ages as .yaml, a plot as .png, .svg or .pdf, each row's fate as .csv, "
            "or the result as .html, .xlsx or .json. Repeats.",
        ),
    ] = None,
    mapping: Annotated[Path | None, _option("FILE", "A mapping: how to read the records.")] = None,
    save_mapping: Annotated[
        Path | None, _option("FILE", "Write a mapping to edit, with the codes found.")
    ] = None,
    column: Annotated[
        Texts, _option("ROLE=HEADING", "Name a column, such as asset=Tag. Repeats.")
    ] = None,
    code: Annotated[
        Texts, _option("CODE=MEANING", "An order type means failure, planned or ignore. Repeats.")
    ] = None,
    otherwise: Annotated[Text, _option("MEANING", "The meaning of all other codes.")] = None,
    words: Annotated[
        Texts,
        _option("MEANING=WORDS", "What words in the text mean, such as ignore=check,oil. Repeats."),
    ] = None,
    part: Annotated[
        Texts, _option("NAME=WORDS", "A part and its words, such as bearing=bearing,brg. Repeats.")
    ] = None,
    min_cost: Annotated[Text, _option("MONEY", "Cheaper orders renewed nothing.")] = None,
    merge_within: Annotated[Text, _option("TIME", "Orders this close are one renewal.")] = None,
    start: Annotated[Text, _option("DATE", "When failures began to be recorded.")] = None,
    end: Annotated[Text, _option("DATE", "The day up to which all assets were observed.")] = None,
    new: Annotated[
        bool, typer.Option("--new", help="Every part was new when its asset's record began.")
    ] = False,
    dated_at_test: Annotated[
        bool, typer.Option("--dated-at-test", help="Date a fault at the test that found it.")
    ] = False,
    cumulative: Annotated[
        bool | None, typer.Option(help="Whether a life table's times are each asset's total age.")
    ] = None,
    unit: Annotated[Text, _option("WORD", "The unit of a life table, such as h or km.")] = None,
    sheet: Annotated[Text, _option("NAME", "The sheet of a workbook.")] = None,
    encoding: Annotated[Text, _option("NAME", "The file's encoding, such as cp1250.")] = None,
    decimal: Annotated[Text, _option("point|comma", "The decimal mark.")] = None,
    dates: Annotated[Text, _option("ORDER", "day-first, month-first or year-first.")] = None,
    json: Json = False,
    everything: All = False,
    debug: Debug = False,
) -> None:
    """What do our records say about how things fail?

    Example: plantopt fit orders.xlsx --mapping mapping.yaml --out lives.yaml
    """
    with running(debug):
        from plantopt.report.terminal.fit import show

        result = plantopt.fit(
            records,
            method=method,
            distribution=distribution,
            shape=shape,
            confidence=confidence,
            by=by,
            compare=compare,
            mapping=mapping,
            save_mapping=save_mapping,
            column=_lists("--column", column, "asset=Tag", split=False),
            code=pairs("--code", code, "PM01=failure"),
            otherwise=otherwise,
            words=_lists("--words", words, "ignore=check,oil"),
            part=_lists("--part", part, "bearing=bearing,brg"),
            min_cost=min_cost,
            merge_within=merge_within,
            start=start,
            end=end,
            new=new or None,
            dated_at_test=dated_at_test or None,
            cumulative=cumulative,
            unit=unit,
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
            dates=dates,
            out=out,
        )
    emit(result, show, json, everything)


def _lists(flag: str, texts: Texts, example: str, split: bool = True) -> dict[str, list[str]]:
    """The values of a repeated NAME=VALUE option in which a name may come again."""
    found: dict[str, list[str]] = {}
    for text in texts or ():
        for name, value in pairs(flag, [text], example).items():
            values = map(str.strip, value.split(",") if split else [value])
            found.setdefault(name, []).extend(filter(None, values))
    return found
