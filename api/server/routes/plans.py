"""Plans: create, check and list."""

from typing import Annotated, Self

from fastapi import APIRouter, Query, Request
from pydantic import Field, model_validator

from api.document import Document
from api.server import plan_files
from api.server.errors import Refusal
from api.server.routes.parts import Body, Name, NameInPath, TheBench

router = APIRouter(tags=["Plans"])

_EXAMPLE = {
    "specimen": {
        "id": "B2T-2",
        "material": "34CrNiMo6",
        "diameter_mm": 16,
        "theta_deg": 45,
        "notch": {"radius_mm": 1.5, "depth_mm": 3},
    },
    "fixture": {"l1_mm": 60, "l2_mm": 125, "l3_mm": 62.5},
    "blocks": [{"amplitude_mpa": 253.7, "mean_mpa": 268.6, "frequency_hz": 4, "cycles": 200_000}],
}
_TOML_BODY = {
    "requestBody": {"required": True, "content": {"text/plain": {"schema": {"type": "string"}}}}
}


class PlanBody(Body):
    """Either the plan's keys as JSON, or its file's text."""

    plan: Annotated[Document | None, Field(examples=[_EXAMPLE])] = None
    toml: Annotated[str | None, Field(examples=[None])] = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.plan is None) == (self.toml is None):
            raise ValueError("give either `plan` or `toml`")
        return self

    def content(self) -> bytes:
        text = plan_files.as_toml(self.plan or {}) if self.toml is None else self.toml
        return text.encode(errors="replace")


class NewPlan(PlanBody):
    name: Name
    replace: bool = False


@router.get("/plans")
async def list_plans(bench: TheBench) -> Document:
    return {"plans": await bench.quick.do(plan_files.list_plans, bench.settings)}


@router.post("/plans", status_code=201)
async def create_plan(bench: TheBench, body: NewPlan) -> Document:
    """The plan is checked first, and the check comes back with it."""
    content, settings = body.content(), bench.settings
    return await bench.quick.do(plan_files.store_plan, body.name, content, settings, body.replace)


@router.post("/plans/check")
async def check_plan(
    bench: TheBench,
    body: PlanBody,
    draft: Annotated[bool, Query(description="A refusal comes as 200, with `refusal`.")] = False,
    solve: Annotated[bool, Query(description="Solve a new notch's model, which is slow.")] = True,
) -> Document:
    """What `beachmark check` prints. Nothing is stored."""
    try:
        return await bench.quick.do(plan_files.check_content, body.content(), bench.settings, solve)
    except Refusal as refusal:
        if draft and refusal.code == "invalid":
            return {"refusal": str(refusal)}
        raise


@router.get("/plans/{plan}")
async def read_plan(bench: TheBench, plan: NameInPath) -> Document:
    return await bench.quick.do(plan_files.read_plan, bench.store.plan(plan), bench.settings)


@router.put("/plans/{plan}", openapi_extra=_TOML_BODY)
async def put_plan_file(bench: TheBench, plan: NameInPath, request: Request) -> Document:
    """The body is the plan file itself. It replaces any plan of that name."""
    content = await request.body()
    return await bench.quick.do(plan_files.store_plan, plan, content, bench.settings, True)


@router.get("/plans/{plan}/check")
async def check_stored_plan(bench: TheBench, plan: NameInPath) -> Document:
    return await bench.quick.do(plan_files.check_file, bench.store.plan(plan), bench.settings)
