"""Solve the standard bars again, for shipping: python -m lifecalc.notch.regenerate"""

from lifecalc.notch.model import write_model
from lifecalc.notch.store import SHIPPED, STANDARD_BARS, STEEL_POISSON, file_name, solved_apart

if __name__ == "__main__":
    models = {
        SHIPPED / file_name(bar, STEEL_POISSON): solved_apart(bar, STEEL_POISSON)
        for bar in STANDARD_BARS
    }
    for old in SHIPPED.glob("*.npz"):
        old.unlink()
    for path, model in models.items():
        write_model(model, path)
        print(f"Wrote {path}")
