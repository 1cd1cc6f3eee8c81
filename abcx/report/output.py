"""Where a report goes: what `--out` means, and writing the files."""

import os
from dataclasses import dataclass
from pathlib import Path

from abcx import disk
from abcx.errors import InputError
from abcx.report.formats import escape

FIGURES = "figures"
SUFFIXES = {"markdown": ".md", "latex": ".tex", "html": ".html", "csv": ".csv"}
_FORMAT_OF = {suffix: format for format, suffix in SUFFIXES.items()} | {
    ".htm": "html",
    ".markdown": "markdown",
}
_NOT_REPORTS = (".json", ".jsonl", ".yaml", ".yml", ".py", ".pdf", ".svg", ".png", ".docx", ".xlsx")


@dataclass(frozen=True)
class Destination:
    """`file` is None for standard output. `folder` is set if the user named one rather than a file."""

    format: str
    file: Path | None
    folder: Path | None
    figures: Path

    @property
    def figure_link(self) -> str:
        """The figures' folder as the document refers to it."""
        return self.figures.name if self.file else self.figures.as_posix()


def destination(typed: str | None, format: str | None, results: Path, default: str) -> Destination:
    """A path with no suffix is a folder. Without a `format`, a file's suffix decides, or else `default`."""
    if typed is None:
        return Destination(format or default, None, None, results / FIGURES)
    out = Path(typed).expanduser()
    if out.is_dir() or typed.endswith(("/", os.sep)) or not (out.suffix or out.exists()):
        format = format or default
        return Destination(format, out / f"report{SUFFIXES[format]}", out, out / FIGURES)
    if out.suffix.lower() in _NOT_REPORTS:
        raise InputError(
            f"--out {out} is not a kind of file that a report is written to. Name a folder, or a file that "
            f"ends in {', '.join(SUFFIXES.values())}. Figures take their format from --figure-format."
        )
    implied = _FORMAT_OF.get(out.suffix.lower())
    if format and implied and format != implied:
        raise InputError(
            f"--format {format} contradicts --out {out}, whose suffix means {implied}. Leave out --format, "
            f"or use --out {out.with_suffix(SUFFIXES[format])}."
        )
    figures = out.parent / "-".join(filter(None, [escape.slug(out.stem), FIGURES]))
    return Destination(format or implied or default, out, None, figures)


def write_files(files: dict[Path, bytes]) -> list[Path]:
    """Write each file whole or not at all, so that a full disk does not cost the last report."""
    for path, data in files.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.is_symlink() or (path.exists() and not path.is_file()):  # such as /dev/stdout
                path.write_bytes(data)
            else:
                disk.write_whole(path, data)
        except OSError as error:
            cause = "a file is in the way" if isinstance(error, FileExistsError) else error.strerror
            raise InputError(f"cannot write {path}: {cause}. Choose another place with --out.") from None
    return list(files)
