"""From answers to correlations, with the checks that come before any use of them."""
