"""What years of use leave beside the reports: varied texts, audit entries, deliveries and attachments."""

import gzip
import hashlib
import itertools
import random
import re
import uuid
from typing import Any

from django.apps import apps
from django.conf import settings

# One incident in so many has a document. The documents are small, so that a million incidents fit on a disk.
DOCUMENT_EVERY, DOCUMENT_BYTES = 20, 8000
WORDS_ADDED = 20


def model_or_none(label: str) -> Any:
    """An earlier commit lacks some of today's tables."""
    try:
        return apps.get_model(label)
    except LookupError:
        return None


class Texts:
    """Made-up sentences. As in a real language, a few words are common and most are rare."""

    def __init__(self, chance: random.Random) -> None:
        self._chance = chance
        fixtures = settings.CWA_RESOURCE_DIR / "fixtures"
        towns = gzip.decompress((fixtures / "towns.tsv.gz").read_bytes()).decode()
        self._towns: list[str] = re.findall(r"(?m)^([A-Z][a-z]+)\t", towns)
        prose = "".join(path.read_text() for path in sorted(fixtures.glob("[hs]*.csv")))
        self._words = list(dict.fromkeys([*re.findall(r"\b[a-z]{3,}\b", prose), *self._towns]))
        self._weights = list(itertools.accumulate(1 / place for place in range(1, len(self._words) + 1)))

    def town(self) -> str:
        return self._chance.choice(self._towns)

    def sentence(self) -> str:
        """It ends with the tag of a piece of equipment, which hardly any other incident has."""
        words = self._chance.choices(self._words, cum_weights=self._weights, k=WORDS_ADDED)
        return f"{' '.join(words)} {self._chance.choice('pvtg')}{self._chance.randrange(10**5, 10**6)}"


def document(chance: random.Random, operator: str, person: int) -> tuple[Any, Any, dict[str, object]]:
    """An unsaved attachment, its content, and the entry that a report has for it."""
    content = chance.randbytes(DOCUMENT_BYTES // 2).hex().encode()
    key = uuid.UUID(int=chance.getrandbits(128))
    facts = {"name": "log.txt", "size": len(content), "media_type": "text/plain", "caption": ""}
    facts |= {"sha256": hashlib.sha256(content).hexdigest(), "is_picture": False}
    attachment = model_or_none("incidents.Attachment")(
        id=key, organisation_id=operator, uploaded_by_id=person, received=len(content), **facts
    )
    part = model_or_none("incidents.AttachmentPart")(attachment_id=key, copy="file", start=0, content=content)
    return attachment, part, {"id": str(key), **facts}
