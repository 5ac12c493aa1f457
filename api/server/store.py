"""The data folder, and the names by which a request may reach into it."""

import re
from pathlib import Path

from api.run_folder import RunFolder
from api.server.errors import Refusal, invalid
from rig import SetupError

MAX_NAME = 80
_FORBIDDEN = re.compile(r'[<>:"/\\|?*]|^[. ]|[. ]$')
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\..*)?", re.IGNORECASE)


def check_name(name: str, longest: int = MAX_NAME) -> str:
    """A name that is one plain file name on every system."""
    if (
        not 0 < len(name) <= longest
        or not name.isprintable()
        or len(name.encode()) > 240
        or _FORBIDDEN.search(name)
        or _DEVICE.fullmatch(name)
    ):
        raise invalid(
            f"{name[:100]!r} cannot be a name: it needs 1 to {longest} characters, "
            'with none of < > : " / \\ | ? * and no point or space at either end'
        )
    return name


class Store:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.plans, self.runs, self.analyses = (
            self.root / name for name in ("plans", "runs", "analyses")
        )
        self.tokens = self.root / "tokens.json"

    def make(self) -> None:
        try:
            for folder in (self.plans, self.runs, self.analyses):
                folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise SetupError(f"{self.root}: cannot be made: {error.strerror}") from None

    def within(self, folder: Path, *names: str) -> Path:
        """Not even a link leads out of the data folder."""
        path = folder.joinpath(*(check_name(name, 200) for name in names))
        if not path.resolve().is_relative_to(self.root):
            raise invalid(f"{'/'.join(names)} leads out of the data folder")
        return path

    def plan_file(self, name: str) -> Path:
        return self.within(self.plans, f"{check_name(name)}.toml")

    def plan(self, name: str) -> Path:
        if not (path := self.plan_file(name)).is_file():
            raise Refusal(404, "not_found", f"There is no plan named {name}.")
        return path

    def run_folder(self, name: str) -> Path:
        return self.within(self.runs, check_name(name))

    def run(self, name: str) -> Path:
        """Resolved, so that on Windows a name in any letter case is the same run."""
        if not (folder := RunFolder(self.run_folder(name))).journal.is_file():
            raise Refusal(404, "not_found", f"There is no run named {name}.")
        return folder.path
