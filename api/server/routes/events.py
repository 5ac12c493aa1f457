"""A run's journal: a page at a time, or live as server-sent events."""

import asyncio
import json
import time
from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import APIRouter, Header, Query
from fastapi.responses import StreamingResponse

from api.document import Document
from api.server.bench import Bench
from api.server.errors import Refusal
from api.server.following import Feed
from api.server.routes.parts import Run, TheBench

router = APIRouter(tags=["Runs"])

MAX_STREAMS = 200
_PAGE = 200
_EVERY_S = 0.25
_HEARTBEAT_S = 1
_LARGEST = 10**15


@router.get("/runs/{run}/events")
async def events(
    run: Run,
    after: Annotated[int, Query(ge=0, le=_LARGEST, description="An entry's number.")] = 0,
    limit: Annotated[int, Query(ge=1, le=1000)] = 1000,
) -> Document:
    found = await run.events(after, limit)
    return {"events": found, "next_after": found[-1]["number"] if found else after}


@router.get(
    "/runs/{run}/stream",
    response_class=StreamingResponse,
    responses={200: {"content": {"text/event-stream": {}}}},
)
async def stream(
    bench: TheBench,
    run: Run,
    after: Annotated[int | None, Query(ge=0, le=_LARGEST, description="By default, now.")] = None,
    last_event_id: Annotated[int | None, Header(ge=0, le=_LARGEST)] = None,
) -> StreamingResponse:
    """Each `entry` has its number as its id, and `status` comes at least once a second.

    The stream closes after the status of a run that has ended.
    """
    if bench.streams >= MAX_STREAMS:
        raise Refusal(429, "busy", f"The limit is {MAX_STREAMS} live streams.")
    start = next((at for at in (last_event_id, after) if at is not None), None)
    start = (await run.standing()).entry if start is None else start
    return StreamingResponse(
        _messages(bench, run, start), 200, {"X-Accel-Buffering": "no"}, "text/event-stream"
    )


async def _messages(bench: Bench, feed: Feed, after: int) -> AsyncIterator[str]:
    bench.streams += 1
    try:
        yield f"retry: 1000\nid: {after}\n\n"
        told, told_at = "", 0.0
        while not bench.closing:
            status = await bench.status(feed)
            while after < status.entry and (entries := await feed.events(after, _PAGE)):
                yield "".join(
                    f"id: {each['number']}\nevent: entry\ndata: {json.dumps(each)}\n\n"
                    for each in entries
                )
                after = entries[-1]["number"]
                await asyncio.sleep(0)
            text = status.model_dump_json()
            if text != told or time.monotonic() - told_at > _HEARTBEAT_S - _EVERY_S:
                told, told_at = text, time.monotonic()
                yield f"event: status\ndata: {text}\n\n"
            if status.ended:
                return
            await asyncio.sleep(_EVERY_S)
    finally:
        bench.streams -= 1
