"""The package's version, for modules that the package imports before it has one."""


def version() -> str:
    from .. import __version__

    return __version__
