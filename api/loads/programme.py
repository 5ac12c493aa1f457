"""`programme`: a plan of sine blocks that does the damage of a service load."""

import re
from pathlib import Path
from typing import Any

from api.document import Document, with_reason
from api.dry_run import block_documents
from api.loads.bench import Bench
from api.loads.duty import NO_HOURS, NO_KM, Duty, Files, read_duty
from api.loads.options import ProgrammeOptions
from api.reporting.writing import report_path
from lifecalc import DataError
from lifecalc.loads import BlockProgramme, Spectrum, block_programme
from lifecalc.loads.records import Progress
from rig import SetupError
from rig.whole_file import replace_text

_MOST_CYCLES = 1e9


def programme(
    files: Files,
    *,
    plan: str | Path | None = None,
    station: str | Path | None = None,
    curve_file: str | Path | None = None,
    material: str | Path | None = None,
    out: str | Path | None = None,
    form: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Document:
    """With `ProgrammeOptions`. `plan` gives the specimen, the lever and all else but the blocks.

    The new plan is `plan_toml` in the result. With `out` it is also written, beside the report.
    """
    chosen = ProgrammeOptions.checked(options)
    target = None if out is None else report_path(out, form, "programme").with_suffix(".toml")
    if target and target in (Path(given).resolve() for given in (plan, curve_file) if given):
        raise SetupError(f"{target}: the new plan would replace this file; give another --out")
    bench = Bench.read(plan, station, chosen.max_force_n)
    duty = read_duty(files, chosen, curve_file, material, progress)
    repeats = _repeats(str(chosen.service), duty)
    service = Spectrum(duty.spectrum.curve, duty.spectrum.mean_stress)
    service.merge(duty.spectrum, repeats)
    made = block_programme(
        service,
        highest_mpa=bench.highest_mpa * chosen.kt,
        reversed_load=bench.base.plan.fixture.reversed_load,
        levels=chosen.levels,
        omit=chosen.omit_percent / 100,
        tapers=bench.tapers,
    )
    cycles = made.rounds * sum(block.cycles for block in made.blocks)
    if cycles > _MOST_CYCLES:
        raise DataError(f"--service: it would take {cycles:.3g} cycles; the limit is 1e9")
    frequency_hz = chosen.frequency_hz or bench.base.plan.blocks[0].frequency_hz
    names = ", ".join(history.path.name for history in duty.histories)
    remark = f"The damage of {repeats:,.6g} × {names} on the curve {service.curve.name}."
    text = bench.plan_text(made, chosen.kt, frequency_hz, remark)
    new_plan, checked = bench.checked(text)
    hours = duty.per_repeat("hours")
    unedited_s = float(service.counts.sum()) / frequency_hz
    document = {
        "service_repeats": repeats,
        "service_damage": service.damage,
        "damage": made.damage,
        "damage_kept_percent": 100 * made.damage / service.damage,
        "omitted_damage_percent": 100 * made.omitted_damage,
        "service_cycles": float(service.counts.sum()),
        "omitted_cycles": made.omitted_cycles,
        "cycles": cycles,
        "rounds": made.rounds,
        "blocks": [
            row | {"damage": made.rounds * block.damage}
            for row, block in zip(block_documents(new_plan), made.blocks, strict=True)
        ],
        "force_limit_n": checked.force_limit_n,
        "cycling_s": checked.cycling_s,
        "duration_s": checked.duration_s,
        "every_cycle_s": unedited_s,
        "time_saved_s": unedited_s - checked.cycling_s,
        "time_saved_percent": 100 * (1 - checked.cycling_s / unedited_s),
        **with_reason("service_s", hours and 3600 * hours * repeats, NO_HOURS),
        **duty.document(),
        "plan_toml": text,
    }
    document["notes"] += bench.notes
    document["warnings"] += [*_warnings(made, service), *checked.warnings]
    if out is not None and target:
        from api.loads.load_reports import programme_report

        document |= programme_report(document, service, made, out, form) | {"plan": str(target)}
        try:
            replace_text(target, text)
        except OSError as error:
            raise SetupError(f"{target}: cannot be written: {error.strerror}") from None
    return document


def _repeats(service: str, duty: Duty) -> float:
    """`500`, `2000h`, `1e5km` or `life`."""
    if service.strip().lower() == "life":
        return 1 / max(duty.spectrum.damage, 1e-200)
    found = re.fullmatch(
        r"(\d+\.?\d*(?:e\+?\d\d?)?) ?(km|h|hours|repeats)?", service.strip().lower()
    )
    if not found or not 1e-6 <= float(found[1]) <= 1e15:
        raise DataError(f"--service: {service[:60]!r} is not like 500, 2000h, 1e5km or life")
    if found[2] in (None, "repeats"):
        return float(found[1])
    length = duty.per_repeat("km" if found[2] == "km" else "hours")
    if length is None:
        raise DataError(f"--service {service}: {NO_KM if found[2] == 'km' else NO_HOURS}")
    return float(found[1]) / length


def _warnings(made: BlockProgramme, service: Spectrum) -> list[str]:
    warnings = []
    if made.clipped:
        warnings.append(
            f"The rig cannot reach the service's largest cycles, so {made.clipped} of the blocks "
            "have more cycles at a lower amplitude. The damage is the same on this curve only."
        )
    shift_mpa = max(abs(block.mean_mpa - service.mean_mpa) for block in made.blocks)
    unaccounted = service.mean_stress.rule == "none" and not service.curve.welded
    if unaccounted and shift_mpa > 0.1 * service.largest_mpa:
        warnings.append(
            f"On the rig the mean stress moves by up to {shift_mpa:,.0f} MPa, and no rule allows "
            "for that; see --mean-stress."
        )
    if abs(made.damage / service.damage - 1) > 0.02:
        warnings.append("Whole cycles cannot match so little damage; ask for more with --service.")
    if service.damage > 1.001:
        warnings.append(f"The damage is {service.damage:.3g}, so expect a failure before the end.")
    return warnings
