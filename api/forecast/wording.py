"""What the terminal and the reports both say of a notch and of a calibration."""

from api.document import Document

NOTCH_FACTS = (
    ("k_principal", "First principal stress at the site", ".3f"),
    ("k_surface", "Von Mises stress at the site", ".3f"),
    ("k_point", "Point method", ".3f"),
    ("k_line", "Line method", ".3f"),
    ("k_area", "Area method", ".3f"),
    ("critical_distance_mm", "Critical distance (mm)", ".3f"),
    ("site_offset_mm", "Site's offset (mm)", ".1f"),
    ("angle_deg", "Young crack's angle (°)", ".1f"),
    ("discretisation_error_percent", "Change in stress on refining (%)", ".1f"),
)


def calibration_summary(document: Document) -> str:
    fit, score = document["calibration"], document["leave_one_out"]
    if fit["kind"] == "line":
        what = (
            f"N = {fit['centre_cycles']:,.0f}·(S/{fit['centre_mpa']:.1f} MPa)^−{fit['slope_k']:.2f}"
        )
        what += ", where S is the local elastic amplitude"
    else:
        what = f"The critical distance is {fit['critical_distance_mm']:.3f} mm"
        what += f" for {fit['method']} with {fit['model']}"
    return (
        f"{what}. The scatter of log10 N is {fit['scatter_log10_n']:.3f}. Each left out in turn, "
        f"{score['within_factor_2']} of {score['count']} tests are predicted within a factor of 2, "
        f"and {score['within_interval']} lie in their 95 % interval."
    )
