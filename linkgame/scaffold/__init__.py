"""Write a working plugin package as a starting point for its author."""

from linkgame.scaffold.package import write_plugin

__all__ = ["write_plugin"]
