"""Running pdflatex on what the product writes."""

import os
import subprocess
from pathlib import Path


def latex(name, *options, **environment):
    """Compile a document, check that nothing runs off a page, and return its text."""
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", name]
    log = subprocess.run(
        command, capture_output=True, text=True, errors="replace", env=os.environ | environment
    )
    assert log.returncode == 0, log.stdout[-2000:]
    assert "Overfull" not in log.stdout
    pdf = Path(name).with_suffix(".pdf")
    return subprocess.run(
        ["pdftotext", *options, pdf, "-"], capture_output=True, text=True, check=True
    ).stdout
