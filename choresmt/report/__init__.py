"""Shows results: terminal, HTML, LaTeX and CSV."""
