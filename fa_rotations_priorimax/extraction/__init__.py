"""From responses to unrotated loadings: correlations, their adequacy, and MinRes."""
