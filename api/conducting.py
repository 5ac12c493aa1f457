"""One process's turn at a test: the controller, and all that follows its journal."""

from contextlib import ExitStack, closing, suppress
from dataclasses import asdict

from wakepy import keep

from api.cameras import AnyInspector
from api.document import Document
from api.notifying import Notifier
from api.operating import Operator
from api.remote_control import taking_requests
from api.revising import revise
from api.run_folder import RunFolder
from rig import Controller, Journal, Plan, RigConnection, RigError
from rig.notify import Notify
from rig.station import Station

_MAY_SLEEP = "The PC could not be kept awake. Switch off sleep in its power settings."


def conduct(
    plan: Plan,
    checked: Document,
    rig: RigConnection,
    station: Station,
    inspector: AnyInspector | None,
    folder: RunFolder,
    operator: Operator,
) -> None:
    told = plan if plan.notify != Notify() else plan.model_copy(update={"notify": station.notify})
    notifier = Notifier(told, rig.identity.virtual)
    followers = [notifier, inspector] if inspector else [notifier]
    mounted = False
    for entry in folder.entries():
        mounted |= entry.kind == "mounted" and entry.data["session"] == rig.identity.session
        for recall in (operator.recall, *(follower.recall for follower in followers)):
            recall(entry)

    with ExitStack() as stack:
        journal = stack.enter_context(closing(Journal(folder.journal)))
        stack.enter_context(taking_requests(folder.path, operator.requests))
        awake = rig.identity.virtual or stack.enter_context(keep.running(on_fail="pass")).active
        controller = Controller(
            plan,
            checked["force_limit_n"],
            rig,
            journal,
            inspector,
            reading_timeout_s=inspector.timeout_s if inspector else 0,
            patience_s=station.patience_s,
        )
        controller.motion.on_status = operator.watch
        journal.listeners += [operator.listen, *(follower.follow for follower in followers)]

        def on_ready() -> None:
            optics = asdict(inspector.optics) if inspector and inspector.optics else None
            journal.write(
                "setup",
                station=station.model_dump(exclude={"connection", "notify"}),
                optics=optics,
                warnings=checked["warnings"],
                operator=operator.name,
            )
            if not awake:
                journal.write("warning", reason="may_sleep", message=_MAY_SLEEP)
            if rig.simulator and not mounted:
                # A virtual rig that has restarted gets its specimen back, as old as it was.
                rig.simulator.mount(plan, folder.entries("burst", "progress", "burst_end"))
                journal.write("mounted", session=rig.identity.session)

        try:
            controller.run(on_ready)
            with suppress(RigError):
                if rig.simulator and (controller.progress.ending or {}).get("unloaded"):
                    journal.write("truth", **rig.simulator.truth())
            with suppress(RigError):
                if inspector and inspector.optics:
                    revise(folder, inspector.optics, journal)
        finally:
            with suppress(RigError):
                for failure in notifier.finish():
                    journal.write("warning", reason="notification", message=failure)
