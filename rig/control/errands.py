"""Fitting the pictures and marks that the operator asks for in among those of the schedule."""

from rig.beachmarks import Mark
from rig.control import schedule
from rig.control.asked import mark_at, why_no_mark
from rig.control.requests import Requests
from rig.journal import Journal
from rig.plan import Programme
from rig.progress import Progress


class Errands:
    """They end with the process, so a resumed test never surprises with an old request."""

    def __init__(self, programme: Programme, progress: Progress, journal: Journal) -> None:
        self.look_asked = False
        self._mark_asked = False
        self._marking: Mark | None = None
        self._programme = programme
        self._progress = progress
        self._journal = journal

    def take(self, requests: Requests) -> None:
        """A mark under way is the one that is asked for, and no picture may cut it in two."""
        if self._marking:
            requests.marking = False
            if self.cycles_left(self._marking) > 0:
                return
        self._marking = None
        if requests.marking:
            requests.marking, self._mark_asked, self.look_asked = False, True, True
        if requests.inspecting:
            requests.inspecting, self.look_asked = False, True

    def next_mark(self) -> Mark | None:
        """One front never gets two overloads, so a scheduled mark stands for one that is asked."""
        programme, progress = self._programme, self._progress
        asked, self._mark_asked = self._mark_asked, False
        self._marking = self._marking or schedule.due_mark(programme, progress)
        if asked and not self._marking:
            if why := why_no_mark(programme, progress):
                message = f"The mark that was asked for was not made: {why}."
                self._journal.write("warning", reason="no_mark", message=message)
            else:
                self._marking = mark_at(programme, progress.readings[-1].length_mm or 0)
        return self._marking

    def cycles_left(self, mark: Mark) -> int:
        return mark.cycles - self._progress.marked.get(mark.length_mm, 0)
