"""The sources' statements, as inequalities that are tested along a run."""

from collections.abc import Mapping
from types import MappingProxyType

from fo._theorems import axgd, bg, bg_online, l24, lc, lee  # noqa: F401  (importing registers them)
from fo._theorems.statement import REGISTRY, Statement

THEOREMS: Mapping[str, Statement] = MappingProxyType(REGISTRY)
