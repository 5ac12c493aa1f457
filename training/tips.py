"""Train the tip's network, and write its weights into `vision`: python -m training.tips

It needs PyTorch (`pip install --group training`), and about 20 minutes on two cores.
"""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import cv2
import numpy as np
import torch
from scipy.optimize import brentq

from training.examples import KEPT_BACK, example
from vision import tip_network
from vision.crack import MODEL_SPREAD_PX
from vision.geometry import Array
from vision.tip_network import SECTION_PX, STRIDES, mirrored, read_strip

CRACKS = 220_000
EPOCHS, BATCH = 40, 256
CHANNELS = SECTION_PX + 2, 32, 32, 32, 64, 2
KERNELS = 3, 4, 4, 7, 1
_DEGREES_OF_FREEDOM = 8
# These drawings run to the hopeless, and intervals that hold 95 % of them hold over 99 % of clearer
# ones. At this share, every style in the benchmarks lay between 90 and 99 % on other seeds.
_COVERED_PERCENT = 91.5


def examples(seeds: range) -> tuple[Array, Array]:
    """Strips and true places. Each crack's two tips stand next to each other."""
    with ProcessPoolExecutor(initializer=cv2.setNumThreads, initargs=(1,)) as pool:
        found = [each for each in pool.map(example, seeds, chunksize=200) if each]
    strips, places = zip(*((each.strips, each.places) for each in found), strict=True)
    return np.concatenate(strips), np.concatenate(places)


def trained(strips: Array, places: Array) -> dict[str, Array]:
    torch.manual_seed(0)
    rng = np.random.default_rng(0)
    shapes = zip(CHANNELS[:-1], CHANNELS[1:], KERNELS, STRIDES, strict=True)
    layers = [torch.nn.Conv1d(*shape) for shape in shapes]
    network = torch.nn.Sequential(*[part for each in layers for part in (each, torch.nn.ReLU())])
    network = network[:-1]
    batches = len(strips) // BATCH
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    rates = torch.optim.lr_scheduler.OneCycleLR(optimiser, 3e-3, EPOCHS * batches, pct_start=0.1)
    for _ in range(EPOCHS):
        for batch in np.array_split(rng.permutation(len(strips)), batches):
            given = strips[batch].astype(np.float32)
            given[::2] = mirrored(given[::2])
            place, log_spread = network(torch.from_numpy(given).transpose(1, 2))[..., 0].T
            optimiser.zero_grad()
            _loss(place - torch.from_numpy(places[batch]), log_spread.clamp(-3, 3)).backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 2)
            optimiser.step()
            rates.step()
    return {
        f"{name}{at}": values.detach().numpy()
        for at, layer in enumerate(layers)
        for name, values in layer.named_parameters()
    }


def _loss(error: torch.Tensor, log_spread: torch.Tensor) -> torch.Tensor:
    """Student's likelihood, for a trace that has strayed gives a wild error.

    Weighting by the spread keeps the hard tips from being given up (Seitzer et al., 2022).
    """
    squared = (error / log_spread.exp()) ** 2 / _DEGREES_OF_FREEDOM
    surprise = log_spread + (_DEGREES_OF_FREEDOM + 1) / 2 * squared.log1p()
    return (surprise * log_spread.detach().exp()).mean()


def widening(errors: Array, spreads: Array) -> float:
    """The factor on the tips' spreads at which enough lengths lie within their intervals."""
    misses = np.abs(errors.reshape(-1, 2).sum(axis=1))
    variances = (spreads.reshape(-1, 2) ** 2).sum(axis=1)

    def excess(factor: float) -> float:
        spread = np.sqrt(factor**2 * variances + 2 * MODEL_SPREAD_PX**2)
        return float(np.percentile(misses / spread, _COVERED_PERCENT) - 1.96)

    return float(brentq(excess, 0.2, 5))


def main() -> None:
    file = Path(tip_network.__file__).with_name(tip_network.WEIGHTS_FILE)
    strips, places = examples(range(KEPT_BACK))
    weights = trained(*examples(range(KEPT_BACK, CRACKS)))
    np.savez(file, allow_pickle=False, **weights)
    # Read back by the code that will use them.
    found, spreads = np.array([read_strip(strip) for strip in strips]).T
    factor = widening(found - places, spreads)
    weights[f"bias{len(STRIDES) - 1}"][1] += np.log(factor)
    np.savez(file, allow_pickle=False, **weights)
    print(
        f"{len(places)} tips kept back: RMS {np.sqrt(np.mean((found - places) ** 2)):.2f} px, "
        f"against {places.std():.2f} px at half contrast; spreads widened {factor:.2f} times"
    )


if __name__ == "__main__":
    main()
