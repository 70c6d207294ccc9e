"""Draw the pictures of the README and the manual: ``python docs/make_pictures.py``."""

from pathlib import Path

from matplotlib.figure import Figure

import fa_rotations_priorimax as fp

demo = fp.datasets.load_demo()
analysis = fp.analyse(demo.responses, items=demo.items)
solution, prior = analysis.solution, analysis.instrument.prior

figure = Figure(figsize=(11.5, 4.2), layout="constrained")
left, right = figure.subplots(1, 2, width_ratios=(1, 1.6))
fp.plots.loadings(solution, demo.items["text"], left)
fp.plots.interpretability(solution, prior, right)
figure.savefig(Path(__file__).parent / "images" / "demo.png", dpi=90, metadata={"Software": None})

figure = Figure(figsize=(9.8, 4.2), layout="constrained")
fp.plots.splits(analysis, figure.subplots())
figure.savefig(Path(__file__).parent / "images" / "splits.png", dpi=90, metadata={"Software": None})
