"""What the routes take from a request."""

from typing import Annotated

from fastapi import Depends, Header, Path, Request
from pydantic import BaseModel, ConfigDict, Field

from api.server.bench import Bench
from api.server.following import Feed
from api.server.store import MAX_NAME


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


async def _bench(request: Request) -> Bench:
    bench: Bench = request.app.state.bench
    return bench


async def _sender(
    request: Request,
    _: Annotated[
        str | None,
        Header(
            alias="Beachmark-Operator",
            description="Your name for the journal, percent-encoded. A token's own name wins.",
        ),
    ] = None,
) -> str:
    name: str = request.state.person.name
    return name


TheBench = Annotated[Bench, Depends(_bench)]
Sender = Annotated[str, Depends(_sender)]
Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME, examples=["demo"])]
NameInPath = Annotated[str, Path(min_length=1, max_length=MAX_NAME, examples=["demo"])]
Pixel = Annotated[float, Field(ge=-1, le=100_000)]
Points = list[tuple[Pixel, Pixel]]
KEY = Header(
    alias="Idempotency-Key",
    min_length=1,
    max_length=200,
    description="Any text that is new for each intent. A request that repeats it does nothing.",
)
Key = Annotated[str | None, KEY]


async def _feed(bench: TheBench, run: NameInPath) -> Feed:
    return await bench.feed(run)


Run = Annotated[Feed, Depends(_feed)]
