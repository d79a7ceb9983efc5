"""SymPy expressions as text and LaTeX, in the order an engineer writes them."""
