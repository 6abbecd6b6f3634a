"""Words that come with their category, as `word/TAG` or as a pair.

They are parsed with a second grammar, made when the first is met. It has each lexical clause once
more for the token `word/TAG`, and `/TAG` for a word that the grammar does not have with that tag.
"""

from dataclasses import replace
from itertools import islice, product

from horngram.core.grammar.rcg import Call, Clause, Rcg
from horngram.core.treebank import TaggedWord


class TaggedToken(str):
    """`word/TAG` or `/TAG`."""


def split(word: str, rcg: Rcg) -> tuple[str, str | None]:
    """The form, and its tag if it has one that the grammar rewrites to words."""
    if isinstance(word, TaggedWord):
        return str(word), next((tag for tag in word.tags if tag in rcg.tags), None)
    form, _, tag = word.rpartition("/")
    return (form, tag) if form and tag in rcg.tags and word not in rcg.vocabulary else (word, None)


def with_tags(rcg: Rcg) -> Rcg:
    clauses, originals, tags = list(rcg.clauses), {}, {}
    for number, (clause, word) in enumerate(zip(rcg.clauses, rcg.lone_words, strict=True)):
        if (word is not None or clause.is_entry()) and (tag := rcg.label(clause.head.predicate)):
            if word is not None:
                tags[clause.head.predicate] = tag
            # Each of its words may come with the tag. The first choice is the clause itself.
            choices = ([a, (f"{a[0]}/{tag}",)] if a else [a] for a in clause.head.arguments)
            for arguments in islice(product(*choices), 1, None):
                originals[len(clauses)] = number
                clauses.append(clause._replace(head=clause.head._replace(arguments=arguments)))
    clauses += (Clause(Call(predicate, ((f"/{tag}",),))) for predicate, tag in tags.items())
    return replace(rcg, clauses=clauses, originals=originals)
