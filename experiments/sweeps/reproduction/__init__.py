"""The paper's three experiments, run again and set beside its published numbers."""

from experiments.sweeps.reproduction.work import Reproduction

__all__ = ["Reproduction"]
