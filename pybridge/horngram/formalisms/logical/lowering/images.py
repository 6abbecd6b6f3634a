"""In an ACG, an abstract type has one image in each linearization (Kirman's definition 2.18)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from horngram.core.semantics.lambdas import IllTypedError, Type, equate
from horngram.core.text.source import Source
from horngram.formalisms.logical.grammar import Option, Rule
from horngram.formalisms.logical.lowering.inference import Inference


def with_one_image_each(
    constants: Sequence[Rule], is_string: Mapping[str, bool], source: Source
) -> Iterator[str]:
    """Settles the constants' juxtapositions by those images; or yields a warning if there are none.

    Then each term is typed by itself, in each structure, as in a logical grammar.
    """
    for name, has_strings in is_string.items():
        images, inference, terms = defaultdict[str, Type](Type), Inference(has_strings), []
        try:
            for rule in constants:
                scope = {child.variable: images[child.symbol] for child in rule.children}
                inferred = [inference.infer(option.term, scope) for option in rule.options[name]]
                for found, _ in inferred:
                    equate(found, images[rule.head], rule.at)
                terms.append([elaborated for _, elaborated in inferred])
            inference.settle(at_once=True)
        except IllTypedError as error:
            place = source.where(error.at)
            yield f"{place}: in {name}, an abstract type should have one image: {error.message}"
            continue
        for rule, of_rule in zip(constants, terms, strict=True) if has_strings else ():
            rule.options[name] = [Option(elaborated()) for elaborated in of_rule]
