"""An answer is a dictionary of what one route knows about one sentence.

accepted      True or False
count         the number of parses
logprob       of all the parses together; None without weights
best          the logprob of the best parse
trees         the parses' trees, sorted
sentence      the set of the parses' `sentence`
constituents  how often each (label, ranges) occurs in all the parses
having        how many parses have each (label, ranges)
terms         the trees of parse/2, sorted
surprisal     the bits of each word
share         the sentence's part of the weight of all sentences
"""

import math
import re
from itertools import islice

MOST_LISTED = 60
REJECTED = {"accepted": False, "count": 0, "trees": []}


def listed(parses, most=MOST_LISTED):
    """The first parses, and whether they are all."""
    first = list(islice(parses, most + 1))
    return first, len(first) <= most


def of_count(count):
    return {"accepted": count != 0} | ({} if count is None else {"count": count})


def of_some(parses):
    """From parses that need not be all."""
    return {"accepted": True, "sentence": {parse.sentence for parse in parses}} if parses else {}


def of_first(parses):
    """From parses that begin with the best, if there is any."""
    return of_some(parses) | {"best": parses[0].logprob} if parses else REJECTED


def of_all(parses):
    if not parses:
        return REJECTED
    weights = [parse.logprob for parse in parses]
    return of_first(parses) | {
        "count": len(parses),
        "trees": sorted(str(parse.tree) for parse in parses),
        "logprob": None if None in weights else math.log(sum(map(math.exp, weights))),
    }


def of_listing(forest):
    """A forest without a count lists one witness, which is not all."""
    parses, is_all = listed(forest, MOST_LISTED if forest.count != math.inf else 2)
    return of_all(parses) if is_all and forest.count is not None else of_first(parses)


def of_sums(forest):
    if not forest:
        return REJECTED
    if forest.count is None:
        return {"accepted": True}
    return of_count(forest.count) | {"logprob": forest.logprob}


def of_forest(forest):
    return of_listing(forest) | of_sums(forest)


def only(answer, *aspects):
    return {aspect: value for aspect, value in answer.items() if aspect in aspects}


def terms(texts):
    """Subtrees without words come last, in an order that is not defined; so they are sorted."""

    def canonical(text):
        stack = [[]]
        for name, opens, sign in re.findall(r"((?:'(?:[^'\\]|\\.)*'|[^'(),])+)(\()?|([(),])", text):
            if opens or sign == "(":
                stack.append([(name, False)])
            elif name:
                stack[-1].append((name, False))
            elif sign == ")":
                (label, _), *below = stack.pop()
                worded = [part for part, is_wordless in below if not is_wordless]
                inside = worded + sorted(part for part, is_wordless in below if is_wordless)
                assert [part for part, _ in below[: len(worded)]] == worded, text
                stack[-1].append((f"{label}({','.join(inside)})", not worded))
        return "".join(part for part, _ in stack[0])

    return sorted(map(canonical, texts))
