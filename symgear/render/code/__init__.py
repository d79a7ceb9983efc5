"""Generated C and Python: one language-neutral plan, and a printer with templates for each language."""
