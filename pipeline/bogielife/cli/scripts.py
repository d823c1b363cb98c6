"""The flag of every command that opens a model."""

from bogielife.cli.options import AllowShellFlag

__all__ = ["AllowShellFlag"]
