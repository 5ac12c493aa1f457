"""`commission`: a low-load trial of a rig's sign, scale and amplitude."""

from pathlib import Path

from api.document import Document
from api.operating import Operator
from api.plans import connection_with
from api.setting_up import motion_on, plain_envelope
from api.stations import StationFile
from rig import RigError, SetupError, by_hand
from rig.load import Load
from rig.plan import Connection

TRIAL_SHARE = 0.03
"""Of the station's maximum: the trial's mean force."""
TRIAL_TOLERANCE = 0.1


def commission(
    *,
    rig: str | None = None,
    driver: str | None = None,
    station: str | Path | None = None,
    force_n: float | None = None,
    shown_n: tuple[float, float] | None = None,
    operator: Operator | None = None,
) -> Document:
    """Run a few slow cycles about `force_n`, and note the rig as fit for tests if they are right.

    `shown_n` is the valley and the peak on the controller's own display. Without it the operator
    is asked; a rig that reports its force may do without an answer.
    """
    stations = StationFile(station, connection_with(Connection(), rig=rig, driver=driver))
    operator = operator or Operator()
    with stations.connected(operator.requests) as reached:
        settings = stations.for_rig(reached)
        mean_n = TRIAL_SHARE * settings.max_force_n if force_n is None else force_n
        # Twice this amplitude still leaves the lever loaded; twice the whole load is still low.
        load = Load(0.4 * mean_n, mean_n, 0.5)
        if not 0 < mean_n <= 0.25 * settings.max_force_n:
            raise SetupError("--force-n must be above 0, and at most a quarter of max_force_n")
        swing = f"between {load.valley_n:.4g} and {load.peak_n:.4g} N"
        operator.require_consent(
            reached, action=f"It runs 5 slow cycles {swing}. Watch the controller's display."
        )
        stations.forget_commissioning()
        with motion_on(reached, settings, plain_envelope(2.5 * load.peak_n)) as motion:
            trial = by_hand.low_load_trial(motion, load)
        shown_n = shown_n or _ask_display(operator)
        seen = {}
        if trial.level_n is not None and trial.range_n is not None:
            seen["feedback"] = Load(trial.range_n / 2, trial.level_n, load.frequency_hz)
        if shown_n:
            seen["display"] = Load(abs(shown_n[1] - shown_n[0]) / 2, sum(shown_n) / 2, 0.5)
        if not seen:
            raise SetupError(
                "this rig reports no force: give the display's readings with --shown-n"
            )
        for source, found in seen.items():
            _judge(load, found, source)
        findings = {source: [found.valley_n, found.peak_n] for source, found in seen.items()}
        stations.note_commissioned(reached, target_n=[load.valley_n, load.peak_n], seen_n=findings)
    target = [load.valley_n, load.peak_n]
    return {
        "rig": reached.identity.name,
        "commissioned": True,
        "target_n": target,
        "seen_n": findings,
    }


def _judge(load: Load, found: Load, source: str) -> None:
    scale, swing = found.mean_n / load.mean_n, found.amplitude_n / load.amplitude_n
    if scale < 0:
        cure = "The sign is reversed: set instron.inverted, or negate generator.newtons_per_volt."
    elif not abs(scale - 1) <= TRIAL_TOLERANCE:
        cure = f"The force is {scale:.2f} times what was asked: correct the scale."
    elif not abs(swing - 1) <= TRIAL_TOLERANCE:
        cure = (
            f"The amplitude is {swing:.2f} times what was asked. At 0.5, set instron.amplitude "
            'to "full"; at 2, to "half".'
        )
    else:
        return
    raise RigError(
        "not_commissioned",
        f"The {source} showed {found.valley_n:.4g} to {found.peak_n:.4g} N, for a target of "
        f"{load.valley_n:.4g} to {load.peak_n:.4g} N. {cure}",
    )


def _ask_display(operator: Operator) -> tuple[float, float] | None:
    readings = []
    for name in ("lowest", "highest"):
        question = (
            f"The {name} force on the controller's display, in N, plus if it loads the lever: "
        )
        answer = (operator.ask(question) or "").strip()
        if not answer:
            return None
        try:
            readings.append(float(answer.replace(",", ".")))
        except ValueError:
            raise SetupError(f"{answer[:40]!r} is not a number") from None
    return readings[0], readings[1]
