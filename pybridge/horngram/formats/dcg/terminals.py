"""A DCG's terminals are terms, and a sentence's words are text: which stands for which."""

import sys
from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

from horngram.core.grammar.terms import cell_of, prolog_text
from horngram.core.prolog.compounds import Compound
from horngram.core.prolog.text import atom, listing, number_of

Alphabet: TypeAlias = Literal["tokens", "codes", "chars"]
_DEFAULTS: dict[Alphabet, str] = {
    "codes": "atom_length(_Word, 1) -> char_code(_Word, _Term) ; ",
    "chars": "atom_length(_Word, 1) -> _Term = _Word ; ",
    "tokens": "",
}


class Terminals:
    def __init__(self, terms: Iterable[Any], alphabet: Alphabet) -> None:
        """`terms` are ground, and as portable/2 gives them."""
        self.alphabet = alphabet
        self._words: dict[str, str] = {}
        self._terms: dict[str, str] = {}
        for term in terms:
            if (text := _text(term)) not in self._words:
                word = self._spelled(term, text)
                word = text if word in self._terms else word
                while word in self._terms:
                    word += "'"
                self._words[text], self._terms[word] = word, text

    def word(self, term: Any) -> str:
        return self._words[_text(term)]

    def unlike_their_words(self) -> str:
        """A Prolog list of Word-Term, for each terminal that is not the atom of its word."""
        pairs = ((atom(word), text) for word, text in self._terms.items())
        return listing(f"{word}-({text})" for word, text in pairs if word != text)

    def reading_goal(self, words: str, term: str) -> str:
        """Binds the variable `term` to what the one word in the list `words` stands for."""
        special = (
            f"{atom(word)}-({text})"
            for word, text in self._terms.items()
            if word != text and (text != atom(word) or number_of(word) is not None or "(" in word)
        )
        return (
            f"{words} = [_Word], (memberchk(_Word-_Term, {listing(special)}) -> true ; "
            f"{_DEFAULTS[self.alphabet]}"
            "atom_number(_Word, _Term), format(atom(_Word), '~w', [_Term]) -> true ; "
            "sub_atom(_Word, _, 1, 0, ')'), \\+ sub_atom(_Word, _, _, _, '{|'), "
            "catch(term_to_atom(_Term, _Word), error(syntax_error(_), _), fail), "
            f"compound(_Term), ground(_Term) -> true ; _Term = _Word), {term} = _Term"
        )

    def _spelled(self, term: Any, text: str) -> str:
        if isinstance(term, int) and self.alphabet == "codes" and 0 <= term <= sys.maxunicode:
            return chr(term) if chr(term).isprintable() or chr(term) in "\t\n\r" else text
        if isinstance(term, Compound) and term.name == "$string":
            term = term.args[0]
        return term if isinstance(term, str) and term else text


def _text(term: Any) -> str:
    return atom(term) if isinstance(term, str) else prolog_text(cell_of(term, {}))
