"""Input whose words come with their categories."""

from collections.abc import Container

from horngram.core.text.source import composed
from horngram.core.treebank import TaggedWord


def token(word: str, tag: str) -> str:
    return f"{word}/{tag}"


def split(word: str, vocabulary: Container[str]) -> tuple[str, str | None]:
    """The form, and its tag if it has one that the grammar knows."""
    if isinstance(word, TaggedWord):
        return str(word), next((tag for tag in word.tags if token("", tag) in vocabulary), None)
    form, _, tag = word.rpartition("/")
    is_tagged = form and token("", tag) in vocabulary
    return (form, tag) if is_tagged else (word, None)


def form_of(word: str, vocabulary: Container[str]) -> str:
    return split(word, vocabulary)[0]


def known(form: str, vocabulary: Container[str]) -> str:
    return form if form in vocabulary else composed(form)
