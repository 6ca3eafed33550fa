"""In a draft, each file is a tick box and a caption, so that colleagues' files merge like other inputs."""

import re
import uuid
from collections.abc import Mapping

TICKED = "yes"
_INPUT = re.compile(r"attachments-([0-9a-f]{32})(-caption)?")


def is_attachment_input(name: str) -> bool:
    return bool(_INPUT.fullmatch(name))


def is_unused_caption(name: str, inputs: Mapping[str, str]) -> bool:
    """The caption of a file that is not ticked is not sent."""
    return (
        is_attachment_input(name)
        and name.endswith("-caption")
        and not inputs.get(name.removesuffix("-caption"))
    )


def box_name(attachment_id: uuid.UUID) -> str:
    return f"attachments-{attachment_id.hex}"


def caption_name(attachment_id: uuid.UUID) -> str:
    return f"{box_name(attachment_id)}-caption"


def files_named(inputs: Mapping[str, str]) -> list[uuid.UUID]:
    matches = [_INPUT.fullmatch(name) for name in inputs]
    return list(dict.fromkeys(uuid.UUID(match[1]) for match in matches if match))


def ticked_files(inputs: Mapping[str, str]) -> dict[uuid.UUID, str]:
    """Returns the ID and the caption of each ticked file."""
    return {
        key: inputs.get(caption_name(key), "") for key in files_named(inputs) if inputs.get(box_name(key))
    }
