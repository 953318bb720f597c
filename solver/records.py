"""The tag, such as `"format": "lcm-witness 1"`, by which a stored JSON object is known."""

import re
from typing import Any

from .errors import InputError, quoted


def tagged_record(data: object, tag: str, kind: str) -> dict[str, Any]:
    """`data`, if it is an object with this tag. Messages say that it is not a `kind`."""
    any_version = rf"{re.escape(tag.split()[0])} [1-9]\d*"
    if not isinstance(data, dict) or not re.fullmatch(any_version, str(data.get("format"))):
        raise InputError(f'this is not a {kind}: it lacks "format": "{tag}"')
    if data["format"] != tag:
        raise InputError(f"{quoted(data['format'])} is newer than this lcmgen reads; upgrade it")
    return data
