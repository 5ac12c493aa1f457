"""The controller's states, and the one table of the changes allowed between them."""

from enum import StrEnum


class State(StrEnum):
    READY = "ready"
    PREPARING = "preparing"
    CYCLING = "cycling"
    INSPECTING = "inspecting"
    MARKING = "marking"
    PAUSED = "paused"
    UNLOADING = "unloading"
    FINISHED = "finished"
    STOPPED = "stopped"
    FAULTED = "faulted"


_WORK = {State.CYCLING, State.INSPECTING, State.MARKING, State.PAUSED, State.UNLOADING}

# Every way to an end leads through UNLOADING.
CHANGES: dict[State, set[State]] = {
    State.READY: {State.PREPARING, State.UNLOADING},
    State.PREPARING: _WORK,
    State.CYCLING: {State.INSPECTING, State.PAUSED, State.UNLOADING},
    State.INSPECTING: _WORK,
    State.MARKING: _WORK,
    State.PAUSED: _WORK,
    State.UNLOADING: {State.FINISHED, State.STOPPED, State.FAULTED},
    State.FINISHED: set(),
    State.STOPPED: set(),
    State.FAULTED: set(),
}
