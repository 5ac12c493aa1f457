"""Rewriting a file that someone else may be reading."""

from pathlib import Path


def replace_text(path: Path, text: str) -> None:
    """A reader finds the old text or the new one, and never a part."""
    draft = path.with_name(path.name + ".new")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)
