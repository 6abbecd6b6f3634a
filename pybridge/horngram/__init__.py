"""Horngram: a logic-programming engine for grammars beyond context-free.

The names exported here are the whole public interface; the modules below are free to change.
"""

from horngram.api.forest import Forest
from horngram.api.grammar import Grammar
from horngram.api.loading import load, loads, quote
from horngram.api.prefixes import Guide, Prefix
from horngram.api.results import Realization, Translation
from horngram.api.suites import SuiteResult, Verdict
from horngram.api.treebanks import induce
from horngram.core.automaton import Lattice
from horngram.core.errors import (
    EngineError,
    GrammarError,
    HorngramError,
    InconsistentGrammarError,
    LimitError,
    QueryError,
    TimeLimitError,
    UsageError,
)
from horngram.core.marks import Arc, Constituent
from horngram.core.parse import Parse
from horngram.core.prolog.compounds import Compound
from horngram.core.rules import Rule, RuleUse
from horngram.core.tree import Tree, Word
from horngram.diagnosis.report import Report

__version__ = "0.3.0"

__all__ = [
    "Arc",
    "Compound",
    "Constituent",
    "EngineError",
    "Forest",
    "Grammar",
    "GrammarError",
    "Guide",
    "HorngramError",
    "InconsistentGrammarError",
    "Lattice",
    "LimitError",
    "Parse",
    "Prefix",
    "QueryError",
    "Realization",
    "Report",
    "Rule",
    "RuleUse",
    "SuiteResult",
    "TimeLimitError",
    "Translation",
    "Tree",
    "UsageError",
    "Verdict",
    "Word",
    "induce",
    "load",
    "loads",
    "quote",
]
