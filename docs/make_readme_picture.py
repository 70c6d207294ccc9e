"""Draw the README's picture: ``python docs/make_readme_picture.py``."""

from pathlib import Path

from matplotlib.figure import Figure

import fa_rotations_priorimax as fp

demo = fp.datasets.load_demo()
prior = fp.priors.from_texts(demo.items["text"])
solution = fp.rotate(fp.extraction.extract(demo.responses, 3), "priorimax", prior=prior)

figure = Figure(figsize=(11.5, 4.2), layout="constrained")
left, right = figure.subplots(1, 2, width_ratios=(1, 2))
fp.plots.loadings(solution, demo.items["text"], left)
fp.plots.interpretability(solution, prior, right)
figure.savefig(Path(__file__).parent / "images" / "demo.png", dpi=90, metadata={"Software": None})
