"""Joins XMG's two lexicons, lemmas and word forms, into lexical entries."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator

from horngram.core.findings import Finding, Place, finding_at
from horngram.core.text.source import Files, Source
from horngram.core.text.wording import suggestion
from horngram.formalisms.base import Options
from horngram.formalisms.tag.grammar import Entry, Equation
from horngram.formats.xmg import text_lexicon as xmg_text
from horngram.formats.xmg.features import read_structure
from horngram.formats.xmg.frames import read_lemma_frames
from horngram.formats.xmg.text_lexicon import Form, Lemma
from horngram.formats.xmg.xml_tree import Document, Element, is_xml

_MORPH_SCOPE = "morph "


def read_entries(
    options: Options,
    files: Files,
    families: Collection[str],
    findings: list[Finding],
) -> tuple[list[Entry], dict[str, str]]:
    """Also why some words have none. Without word forms, each lemma is its own form."""
    assert options.lemmas is not None
    source, morph_path = files.read(options.lemmas), options.morph
    frames = read_lemma_frames(files.read(options.frames)) if options.frames else None
    faults: dict[tuple[str, str], str] = {}
    lemmas = list(_xml_lemmas(source) if is_xml(source) else xmg_text.read_lemmas(source, files))
    if morph_path is None:
        keys = dict.fromkeys((lemma.entry.lemma, lemma.entry.category) for lemma in lemmas)
        forms = [Form(name, name, category) for name, category in keys]
    else:
        source = files.read(morph_path)
        forms = list(_xml_forms(source) if is_xml(source) else xmg_text.read_forms(source))
    by_name: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    first_places: dict[object, Place | None] = {}

    def note(kind: str, place: Place | None, text: str) -> None:
        findings.append(finding_at(kind, place, text) if place else Finding(kind, text))

    for entry, place in lemmas:
        if entry in first_places:
            note("duplicate", place, f"{entry.lemma} repeats {first_places[entry]}")
        first_places.setdefault(entry, place)
        if entry.family not in families:
            hint = suggestion(entry.family, families)
            note("missing family", place, f"{entry.family}, for {entry.lemma}{hint}")
            faults[entry.lemma, entry.category] = f"no tree is of its family {entry.family}{hint}"
        of_lemma = by_name[entry.lemma, entry.category]
        if frames is None or not entry.semantic_class:
            of_lemma.append(entry)
            continue
        for interface, frame in frames.get(entry.semantic_class, ()):
            arguments = (*entry.semantic_arguments, interface)
            of_lemma.append(entry._replace(semantic_arguments=arguments, frame=frame))
        if entry.semantic_class not in frames:
            name = entry.semantic_class + suggestion(entry.semantic_class, frames)
            note("missing frame", place, f"{name}, for {entry.lemma}")
            faults[entry.lemma, entry.category] = f"there is no frame {name}"
    entries, lost = [], {}
    for form in forms:
        key = (form.word, form.lemma, form.category, frozenset(form.features.features))
        if key in first_places:
            note("duplicate", form.place, f"{form.word} repeats {first_places[key]}")
        first_places.setdefault(key, form.place)
        if (form.lemma, form.category) not in by_name:
            note("missing lemma", form.place, f"{form.lemma} ({form.category}), for {form.word}")
            lost[form.word] = f"its lemma {form.lemma} is not, with the category {form.category}"
        elif fault := faults.get((form.lemma, form.category)):
            lost[form.word] = fault
        # In GenI's lexicons, known by their macros, the category need not be the anchor's.
        entries += [
            Entry(
                form.word,
                entry.lemma,
                "" if entry.semantics is not None else entry.category,
                entry.family,
                form.features,
                *entry[5:],
            )
            for entry in by_name.get((form.lemma, form.category), ())
            if entry.family in families
        ]
    return entries, lost


def _elements(document: Document, tag: str) -> list[Element]:
    found = list(document.root.descendants(tag))
    if not found:
        raise document.error(document.root, f"expected a lexicon with <{tag}> elements")
    return found


def _xml_lemmas(source: Source) -> Iterator[Lemma]:
    document = Document(source)
    for lemma in _elements(document, "lemma"):
        name, category = (document.attribute(lemma, key) for key in ("name", "cat"))
        for anchor in lemma.all("anchor"):
            reference = document.attribute(anchor, "tree_id")
            family = re.search(r"""name\s*=\s*["']?([^\]"']*)""", reference)
            entry = Entry(
                name,
                name,
                category,
                family[1].strip() if family else reference,
                filter=read_structure(document, anchor.find("filter", "fs")),
                equations=tuple(_equation(document, e) for e in anchor.all("equation")),
                coanchors=tuple(
                    (document.attribute(coanchor, "node_id"), word.text.strip())
                    for coanchor in anchor.all("coanchor")
                    for word in coanchor.all("lex")[:1]
                ),
                semantic_arguments=tuple(
                    read_structure(document, arguments.find("fs") or arguments)
                    for arguments in anchor.descendants("args")
                ),
                semantic_class=next(
                    (e.attributes.get("name", "") for e in anchor.descendants("semclass")), ""
                ),
            )
            yield Lemma(entry, Place(anchor.line, source.name))


def _equation(document: Document, element: Element) -> Equation:
    side = element.attributes.get("type", "bot")
    if side not in ("top", "bot"):
        raise document.error(element, f"an equation's type is top or bot, not {side}")
    features = read_structure(document, element.find("fs"))
    return Equation(document.attribute(element, "node_id"), side, features)


def _xml_forms(source: Source) -> Iterator[Form]:
    document = Document(source)
    for morph in _elements(document, "morph"):
        for reference in morph.all("lemmaref"):
            yield Form(
                document.attribute(morph, "lex"),
                document.attribute(reference, "name"),
                document.attribute(reference, "cat"),
                read_structure(document, reference.find("fs"), _MORPH_SCOPE),
                Place(reference.line, source.name),
            )
