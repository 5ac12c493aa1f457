"""Who may use a server that listens on the network. Only a hash of each token is kept."""

import hashlib
import json
import secrets
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from api.document import Document
from api.server import DEFAULT_DATA
from rig import SetupError
from rig.whole_file import replace_text

Role = Literal["operator", "viewer"]
MAX_PERSON = 60


@dataclass(frozen=True)
class Person:
    name: str
    role: Role


def token(
    name: str, role: Role = "operator", *, data: str | Path = DEFAULT_DATA, remove: bool = False
) -> Document:
    """Give `name` a new token in place of any old one, or take it away. It holds at once."""
    path = Path(data) / "tokens.json"
    name = name.strip()
    if not 0 < len(name) <= MAX_PERSON or not name.isprintable():
        raise SetupError(f"a name has 1 to {MAX_PERSON} printable characters")
    if role not in ("operator", "viewer"):
        raise SetupError(f"{role!r} is not operator or viewer")
    known = read_tokens(path)
    others = {digest: person for digest, person in known.items() if person.name != name}
    secret = None if remove else secrets.token_urlsafe(32)
    if secret:
        others[_digest(secret)] = Person(name, role)
    elif len(others) == len(known):
        raise SetupError(f"{path}: nobody named {name} has a token")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_text(path, json.dumps({d: vars(person) for d, person in others.items()}, indent=2))
    except OSError as error:
        raise SetupError(f"{path}: cannot be written: {error.strerror}") from None
    return {"name": name, "role": None if remove else role, "token": secret}


def read_tokens(path: Path) -> dict[str, Person]:
    try:
        stored = json.loads(path.read_text(encoding="utf-8-sig"))
        return {digest: Person(**person) for digest, person in stored.items()}
    except FileNotFoundError:
        return {}
    except (OSError, ValueError, TypeError, AttributeError) as error:
        raise SetupError(f"{path}: damaged ({error}); delete it and make new tokens") from None


class Tokens:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._known = read_tokens(path)

    def __bool__(self) -> bool:
        return bool(self._known)

    def owner(self, secret: str) -> Person | None:
        """A damaged file must not lock out whoever has to stop the rig, so the last good holds."""
        with suppress(SetupError):
            self._known = read_tokens(self._path)
        return self._known.get(_digest(secret))


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
