"""Find a config by path or shipped name, and decode it however an editor saved it."""

import os
from pathlib import Path

from abcx import decoding
from abcx.config import limits
from abcx.errors import InputError, unknown

_PACKAGE = Path(__file__).resolve().parent.parent
_SUFFIXES = (".yaml", ".yml")
_COMMENT = rb"(^|\s)#.*"


def shipped_configs() -> dict[str, Path]:
    """The configs that come with abcx: inside the package in a wheel, beside it in a checkout."""
    folder = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"), key=lambda path: path.stem)}


def locate(config: str | os.PathLike[str]) -> Path:
    """The file that `config` means. A file of that name comes before a shipped config."""
    name = os.fspath(config)
    path = Path(os.path.expanduser(name))
    if os.path.exists(path) and not os.path.isdir(path):
        return path
    shipped = shipped_configs()
    if name.lower() in shipped:
        return shipped[name.lower()]
    if means_shipped_config(path):
        return shipped[path.stem]
    if name and os.path.isdir(path):
        raise InputError(f"{name} is a folder. Give a YAML file, or a name from 'abcx list configs'.")
    nearby = [str(file) for suffix in _SUFFIXES for file in _files(path.parent, suffix)]
    if path.stem.lower() in shipped:
        advice = f"For the shipped config of that name, write just '{path.stem.lower()}'."
        raise InputError(f"there is no file {name}. {advice}")
    if path.suffix or len(path.parts) > 1:
        advice = f"That folder has: {', '.join(nearby[:8])}." if nearby else "'abcx init' writes a config."
        raise InputError(f"there is no file {name}. {advice}")
    raise unknown("config", name, [*nearby, *shipped])


def means_shipped_config(config: object) -> bool:
    """Whether this is a path such as the README's configs/meabc.yaml, typed where there is no `configs`."""
    if not isinstance(config, str | os.PathLike) or Path(config).parent != Path("configs"):
        return False
    names = [file.name for file in shipped_configs().values()]
    return Path(config).name in names and not os.path.lexists("configs")


def _files(folder: Path, suffix: str) -> list[Path]:
    return sorted(folder.glob(f"*{suffix}")) if os.path.isdir(folder) else []


def read_text(path: Path) -> str:
    data = decoding.head(path, limits.FILE_BYTES + 1)
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"{path} is over {limits.FILE_BYTES:,} bytes, the limit for a config.")
    try:
        return decoding.decoded(data, _COMMENT)[0]
    except decoding.NotTextError as error:
        raise InputError(f"{path}, line {error.line}: {error}. Save the file as UTF-8.") from None
