"""Horngram: a logic-programming engine for grammars beyond context-free.

The names exported here are the whole public interface; the modules below are free to change.
"""

from horngram.api.forest import Forest
from horngram.api.grammar import Grammar
from horngram.api.loading import load, loads
from horngram.api.realization import Realization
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
from horngram.core.parse import Parse
from horngram.core.tree import Tree, Word
from horngram.engine.query import Compound

__version__ = "0.1.0"

__all__ = [
    "Compound",
    "EngineError",
    "Forest",
    "Grammar",
    "GrammarError",
    "HorngramError",
    "InconsistentGrammarError",
    "LimitError",
    "Parse",
    "QueryError",
    "Realization",
    "TimeLimitError",
    "Tree",
    "UsageError",
    "Word",
    "load",
    "loads",
]
