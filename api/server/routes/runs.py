"""Runs: their status, and the commands that move the rig."""

from typing import Annotated

from fastapi import APIRouter, Response
from pydantic import Field

from api.document import Document
from api.server import commands, reviewing
from api.server.routes.parts import KEY, Body, Key, Name, NameInPath, Run, Sender, TheBench
from api.server.status import RunStatus

router = APIRouter(tags=["Runs"])


class Consent(Body):
    confirm: bool = Field(False, strict=True, description="A real rig moves only with this.")


class Start(Consent):
    plan: Name
    id: Name | None = Field(
        None, description="By default the plan's name, followed by a hash of any Idempotency-Key."
    )


@router.get("/runs")
async def list_runs(bench: TheBench) -> Document:
    return {"runs": await bench.quick.do(reviewing.list_runs, bench.store)}


@router.post(
    "/runs",
    status_code=201,
    responses={200: {"model": RunStatus, "description": "That run exists; nothing was started."}},
)
async def start(
    bench: TheBench, by: Sender, body: Start, response: Response, key: Key = None
) -> RunStatus:
    status, new = await commands.start(bench, body.plan, body.id, by, body.confirm, key)
    response.status_code = 201 if new else 200
    return status


@router.get("/runs/{run}")
async def status(bench: TheBench, run: Run) -> RunStatus:
    return await bench.status(run)


@router.post("/runs/{run}/stop")
async def stop(bench: TheBench, run: NameInPath, by: Sender) -> RunStatus:
    """Stop and unload. Any operator may, whoever is in control."""
    await commands.stop(bench, bench.store.run(run), by)
    return await bench.status(await bench.feed(run), fresh=True)


@router.post("/runs/{run}/pause")
async def pause(bench: TheBench, run: Run, by: Sender, key: Key = None) -> RunStatus:
    """Rest at the mean force."""
    return await commands.command(bench, run, "pause", by, key)


@router.post("/runs/{run}/resume")
async def resume(
    bench: TheBench, run: Run, by: Sender, body: Consent | None = None, key: Key = None
) -> RunStatus:
    """Go on after a pause, a stop, a fault or an interruption."""
    return await commands.command(bench, run, "resume", by, key, bool(body and body.confirm))


@router.post("/runs/{run}/inspect")
async def inspect_now(bench: TheBench, run: Run, by: Sender, key: Key = None) -> RunStatus:
    return await commands.command(bench, run, "inspect", by, key)


@router.post("/runs/{run}/mark")
async def mark_now(bench: TheBench, run: Run, by: Sender, key: Annotated[str, KEY]) -> RunStatus:
    """Take a picture, and apply the overload that the status shows. The key is required."""
    return await commands.command(bench, run, "mark", by, key)
