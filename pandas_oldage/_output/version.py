"""The installed version, for `oldage --version` and for what we write."""

from importlib import metadata


def version() -> str:
    try:
        return metadata.version("pandas-oldage")
    except metadata.PackageNotFoundError:
        return "(development version)"
