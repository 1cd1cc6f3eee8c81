"""Tables and documents as Markdown, LaTeX, CSV and HTML."""
