"""The analyses in a few sentences, for the terminal and the report alike."""

from collections.abc import Callable

from api.document import Document
from api.wording import LIVES, count
from lifecalc import METHODS
from lifecalc.initiation import MODELS

SIMULATED_TABLE = "Simulated. The table says that these data are not a real specimen's."


def growth_summary(found: Document, number: Callable[[float, str], str] = format) -> list[str]:
    symbol, scatter = found["length"], found["scatter"]
    if law := found["paris"]:
        c, low, high = (number(law[key], ".3e") for key in ("c", "c_low", "c_high"))
        sentences = [
            f"The Paris law through {law['points']:,} rates has C = {c} mm/cycle "
            f"({low} to {high}) and m = {law['m']:.3f} "
            f"({law['m_low']:.3f} to {law['m_high']:.3f}), with ΔK in MPa√m and limits at 95 %."
        ]
    else:
        sentences = [f"There is no Paris law: {found['paris_reason']}."]
    span = f"from {symbol} = {scatter['from_mm']:g} to {scatter['to_mm']:g} mm"
    if life := found["life"]:
        sentences.append(
            f"By that law a crack takes {count(life['cycles'])} cycles {span} "
            f"({count(life['low'])} to {count(life['high'])} along the law's confidence band"
            f"{'; extrapolated' * life['extrapolated']})."
        )
    elif law:
        sentences.append(f"There is no one life by it: {found['life_reason']}.")
    if lives := scatter["cycles"]:
        sentences.append(
            f"The {lives['count']} specimens that grew {span} took {count(lives['mean'])} cycles "
            f"on average, with a standard deviation of {count(lives['standard_deviation'])}."
        )
    has_ni = any(specimen["n_initiation"] is not None for specimen in found["specimens"])
    if not has_ni and found["geometry"] not in ("mt", "ct"):
        sentences.append(f"There is no Ni: {found['specimens'][0]['n_initiation_reason']}.")
    return sentences


def sn_summary(found: Document) -> list[str]:
    unit = f" {found['stress_unit']}" if found["stress_unit"] else ""
    if found["slope_k"]:
        sentences = [
            f"The S-N line through {found['failures']} failures and {found['runouts']} run-outs "
            f"has the slope k = {found['slope_k']:.3f} ({found['slope_k_low']:.2f} to "
            f"{found['slope_k_high']:.2f} at 95 %). The scatter of log10 N is "
            f"{found['scatter_log10_n']:.4f}, and the scatter index Tσ is "
            f"{found['scatter_index']:.3f}."
        ]
    else:
        sentences = [f"There is no S-N line: {found['slope_k_reason']}."]
    if (limit := found["fatigue_limit"]) and limit["stress_50"]:
        life = f" by {count(limit['at_cycles'])} cycles" if limit["at_cycles"] else ""
        sentences.append(
            f"Half the specimens fail{life} at {limit['stress_50']:.5g}{unit}, "
            f"with a standard deviation of {limit['deviation']:.3g}{unit}."
        )
    elif not limit:
        sentences.append(f"There is no fatigue limit: {found['fatigue_limit_reason']}.")
    if fit := found.get("strain_life"):
        sentences.append(
            f"The strain-life fit has σf′ = {fit['sigma_f_mpa']:.1f} MPa, b = {fit['b']:.5f}, "
            f"εf′ = {fit['epsilon_f']:.4f}, c = {fit['c']:.5f}, K′ = {fit['k_prime_mpa']:.1f} MPa "
            f"and n′ = {fit['n_prime']:.5f}."
        )
    elif "strain_life" in found:
        sentences.append(f"There is no strain-life fit: {found['strain_life_reason']}.")
    return sentences


def campaign_summary(found: Document) -> list[str]:
    tests = found["specimens"]
    sentences = [f"Tests in the statistics: {sum(t['counts'] for t in tests)} of {len(tests)}."]
    sentences += [
        f"Against local stress, {LIVES[fit['life']][0]} has the slope k = {fit['slope_k']:.2f} "
        f"and the scatter index Tσ = {fit['scatter_index']:.2f}."
        for fit in found["sn"]
        if fit["stress"] == "local" and fit["slope_k"]
    ]
    if shares := found["n_0_5_over_n_failure"]:
        low, high = (100 * shares[-1][key] for key in ("minimum", "maximum"))
        sentences.append(f"N0.5 was {low:.0f} to {high:.0f} % of Nr.")
    scores = [
        (each["within_factor_2"], each["count"], f"{METHODS[method].title} with {MODELS[model]}")
        for method, models in found["summary"].items()
        for model, each in models.items()
        if each["count"]
    ]
    if scores:
        within, total, name = max(scores, key=lambda score: score[0])
        sentences.append(f"The most lives within a factor of 2 are {within} of {total}, by {name}.")
    if (error := found["angles"]["mean_error_deg"]) is not None:
        published = found["angles"]["published_mean_error_deg"]
        theirs = f", and the published prediction by {published:.1f}°" if published else ""
        sentences.append(f"The model misses the crack's angle by {error:.1f}° on average{theirs}.")
    return sentences
