"""The station: who is here, who is in control, its camera, and the Stop for whatever runs."""

from importlib.metadata import version

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from api.calibrating import calibrate
from api.document import Document
from api.server import commands
from api.server.errors import Refusal
from api.server.gate import COOKIE
from api.server.plan_files import as_toml
from api.server.previewing import preview
from api.server.routes.parts import Body, Pixel, Sender, TheBench
from api.server.status import RunStatus

router = APIRouter(tags=["Station"])
_VERSION = version("beachmark")
_YEAR_S = 365 * 86_400


class Station(BaseModel):
    version: str
    rig: str
    driver: str
    camera: str
    simulated: bool
    speed: float = Field(description="The rig `sim:` runs this many times as fast as real time.")
    you: str
    role: str
    tokens: bool
    in_control: str | None
    run: RunStatus | None = Field(description="The test on the rig.")


class Control(Body):
    take_over: bool = False


class Login(Body):
    token: str = Field(max_length=200)


class Preview(Body):
    plan: Document | None = None


class TwoPoints(Body):
    points_px: tuple[tuple[Pixel, Pixel], tuple[Pixel, Pixel]]
    distance_mm: float = Field(gt=0, le=10_000)


@router.get("/station")
async def station(bench: TheBench, request: Request) -> Station:
    settings, person, turn = bench.settings, request.state.person, bench.turn
    begun = turn and turn.has_journal
    return Station(
        version=_VERSION,
        **settings.connection.model_dump(),
        simulated=settings.simulated,
        speed=settings.speed if settings.simulated else 1,
        you=person.name,
        role=person.role,
        tokens=settings.needs_token,
        in_control=bench.holder,
        run=await bench.status(await bench.feed(turn.folder.name)) if turn and begun else None,
    )


@router.post("/stop", status_code=204)
async def stop_the_rig(bench: TheBench, by: Sender) -> None:
    """Stop and unload every test in the data folder. Any operator may, at any time."""
    await commands.stop(bench, None, by)


@router.post("/control", status_code=204)
async def take_control(bench: TheBench, by: Sender, body: Control | None = None) -> None:
    """Starting a test takes control too, until that test ends."""
    if not (body and body.take_over):
        bench.require_control(by)
    before, turn = bench.holder, bench.turn
    bench.hand_control_to(by)
    if turn and before != by and turn.gauges is not None:
        await bench.journal(turn.folder, "command", command="take_control", by=by)


@router.delete("/control", status_code=204)
async def release_control(bench: TheBench, by: Sender) -> None:
    bench.require_control(by)
    before, turn = bench.holder, bench.turn
    bench.hand_control_to(None)
    if turn and before and turn.gauges is not None:
        await bench.journal(turn.folder, "command", command="release_control", by=by)


@router.post("/session", status_code=204)
async def log_in(body: Login, request: Request, response: Response) -> None:
    """Keep a token in a cookie, for a browser. Scripts send it as a bearer token."""
    tokens = request.app.state.tokens
    if tokens is None:
        return
    if tokens.owner(body.token.strip()) is None:
        raise Refusal(401, "no_token", "That token is not known here.")
    secure = request.url.scheme == "https"
    response.set_cookie(
        COOKIE, body.token.strip(), _YEAR_S, httponly=True, samesite="strict", secure=secure
    )


@router.delete("/session", status_code=204)
async def log_out(response: Response) -> None:
    response.delete_cookie(COOKIE)


@router.post("/camera/picture")
async def take_picture(bench: TheBench, body: Preview | None = None) -> Document:
    """A new picture with its sharpness. While a test is running, only in a pause."""
    async with bench.previewing:
        if turn := bench.turn:
            begun = turn.gauges is not None
            status = await bench.status(await bench.feed(turn.folder.name)) if begun else None
            if not status or status.state != "paused":
                message = "The running test has the camera. Pause it, or look at its frames."
                raise Refusal(409, "wrong_state", message, status.allowed if status else ["stop"])
        text = as_toml(body.plan) if body and body.plan else None
        return await bench.camera.do(preview, bench.settings.connection.camera, text)


@router.post("/camera/scale")
async def scale_from_two_points(body: TwoPoints) -> Document:
    return calibrate(points=body.points_px, distance_mm=body.distance_mm)
