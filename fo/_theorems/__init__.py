"""The sources' statements, as inequalities that are tested along a run."""

from collections.abc import Mapping
from types import MappingProxyType

from fo._theorems import lc  # noqa: F401  (importing a source registers its statements)
from fo._theorems.statement import REGISTRY, Statement

THEOREMS: Mapping[str, Statement] = MappingProxyType(REGISTRY)
