"""From a mortality history to a base table and its trend, as in chapter III of De Vicente et al."""
