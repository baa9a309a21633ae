"""Generated examples, and the papers' suites with their published figures."""

from ckc.instances.case import Case, Reference
from ckc.instances.suites import SUITES, cases

__all__ = ["SUITES", "Case", "Reference", "cases"]
