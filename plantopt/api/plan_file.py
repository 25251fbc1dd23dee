"""Reading a plan that was saved as JSON."""

import json
from pathlib import Path

from pydantic import ValidationError

from plantopt.base.files import decode, file_error, read_bytes
from plantopt.report.results.plan import Plan

MOST_BYTES = 512 * 2**20
_REMEDY = "Give a file written by `plantopt plan --out plan.json`."


def read_plan(path: Path) -> Plan:
    text, _ = decode(read_bytes(path, MOST_BYTES), path)
    try:
        return Plan.model_validate(json.loads(text))
    except json.JSONDecodeError as error:
        raise file_error(path, f"This is not JSON: {error.msg}.", _REMEDY, error.lineno) from None
    except RecursionError:
        raise file_error(path, "This is nested too deeply to be a plan.", _REMEDY) from None
    except ValidationError as failure:
        first = failure.errors()[0]
        if first["loc"] == ("format",):
            raise file_error(path, "The plan is in a later format.", "Upgrade plantopt.") from None
        where = ".".join(map(str, first["loc"])) or "top level"
        raise file_error(path, f"This is not a plan ({where}: {first['msg']}).", _REMEDY) from None
