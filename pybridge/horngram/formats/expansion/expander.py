"""The one pass from a grammar as written to plain statements."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from horngram.core.text.source import Files, Source
from horngram.core.text.wording import counted_noun, suggestion
from horngram.formats.expansion.alternatives import Alternatives
from horngram.formats.expansion.declarations import Features
from horngram.formats.expansion.marks import STRING, items, uncommented
from horngram.formats.expansion.origins import Expanded, Origin, Written
from horngram.formats.expansion.signs import is_plain, may_have_choices
from horngram.formats.expansion.statements import DEEPEST, Statements, Table, Template
from horngram.formats.expansion.tables import rows
from horngram.formats.expansion.templates import LONGEST_ARGUMENT, Form, Slots, UnfitError

MOST_STATEMENTS = 2_000_000
MOST_ALTERNATIVES = 100_000
MOST_CHARACTERS = 200_000_000
_CALLED = re.compile(r"([\w-]+)\s*\(")
_ARGUMENT = rf'\s*+({STRING}|[^\s()\[\],"%]*+)\s*+'


class _Use(NamedTuple):
    template: Template
    arguments: Sequence[str]


class _Step(NamedTuple):
    """A statement of a template, or with a `template`, the arguments of a use in it."""

    written: Written
    forms: list[Form]
    template: Template | None = None


class _Plan(NamedTuple):
    slots: Slots
    steps: list[_Step]
    size: int
    depth: int


def expanded(source: Source, notation: str, files: Files) -> Source:
    """The source itself, if it is plain."""
    if is_plain(source.text, notation):
        return source
    return _Expander(Statements(source, notation, files), notation).expanded(source)


class _Expander:
    def __init__(self, statements: Statements, notation: str) -> None:
        self._statements, self._notation = statements, notation
        self._templates = statements.templates
        self._features = Features(statements.features, notation) if statements.features else None
        self._plain_uses = {
            name: re.compile(rf"{name}\({','.join([_ARGUMENT] * len(template.parameters))}\)\.")
            for name, template in self._templates.items()
        }
        self._plans: dict[str, _Plan] = {}
        self._texts: list[str] = []
        self._origins: list[Origin] = []
        self._characters = 0
        self._has_news = statements.has_news

    def expanded(self, source: Source) -> Source:
        for template in self._templates.values():
            self._plan(template, ())
        # All is counted first, so that too large a grammar is refused before it is made.
        parts, size = list[tuple[Written, str | _Use]](), 0
        for written, part in self._parts():
            parts.append((written, part))
            size += 1 if isinstance(part, str) else self._plans[part.template.name].size or 1
            if size > MOST_STATEMENTS and self._has_news:
                raise written.error(f"the grammar expands to over {MOST_STATEMENTS:,} statements")
        if not self._has_news:
            return source
        for written, part in parts:
            before, origin = len(self._texts), Origin(written)
            if isinstance(part, str):
                self._add(part, origin)
                continue
            self._use(*part, origin)
            if len(self._texts) == before and "" in part.arguments:
                missing = part.template.parameters[part.arguments.index("")]
                raise written.error(f"without {missing}, {part.template.name} gives nothing")
        if not self._texts:
            return Source(source.name, "", source.extension)
        starts = [0, *accumulate(len(text) + 1 for text in self._texts[:-1])]
        text = "\n".join(self._texts) + "\n"
        patterns = self._statements.patterns
        return Expanded(source.name, text, source.extension, patterns, starts, self._origins)

    def _parts(self) -> Iterator[tuple[Written, str | _Use]]:
        for statement in self._statements.plain:
            if isinstance(statement, Written):
                for part in self._read(statement):
                    yield statement, part
            else:
                template = self._template_of(statement)
                for row, arguments in rows(statement.rows, template.parameters):
                    yield row, _Use(template, arguments)

    def _template_of(self, table: Table) -> Template:
        if table.template not in self._templates:
            hint = suggestion(table.template, self._templates)
            raise table.written.error(f"there is no template {table.template}{hint}")
        return self._templates[table.template]

    def _read(self, written: Written) -> Sequence[str | _Use]:
        """One for each choice among the statement's alternatives."""
        text, called = written.text, _CALLED.match(written.text)
        template = self._templates.get(called[1]) if called else None
        if template and (plain := self._plain_uses[template.name].fullmatch(text)):
            return [_Use(template, plain.groups())]
        texts = [text]
        if may_have_choices(text):
            choices = Alternatives(
                uncommented(text, self._notation), self._notation, bool(template)
            )
            count = choices.count()
            if count > MOST_ALTERNATIVES or count * len(text) > 10 * MOST_CHARACTERS:
                message = f"a statement may have {MOST_ALTERNATIVES:,} alternatives, if it is short"
                raise written.error(f"{message}; give some of these a category of their own")
            if choices:
                texts, self._has_news = choices.texts(), True
        if template is None:
            return texts
        return [_Use(template, self._arguments(text, template, written)) for text in texts]

    def _arguments(self, text: str, template: Template, written: Written) -> list[str]:
        text, name = uncommented(text, self._notation), template.name
        spans, end = items(text, self._notation, text.index("("))
        if end is None or text[end:].strip() != ".":
            raise written.error(f'{name} is a template, so ")." must follow its arguments')
        arguments = [text[start:end].strip() for start, end in spans]
        if arguments == [""] and not template.parameters:
            return []
        if len(arguments) != len(template.parameters):
            wanted = counted_noun(len(template.parameters), "argument")
            header = f"{name}({', '.join(template.parameters)})"
            raise written.error(f"{header} takes {wanted}, not {len(arguments)}")
        return arguments

    def _plan(self, template: Template, callers: tuple[str, ...]) -> _Plan:
        if template.name in self._plans:
            return self._plans[template.name]
        callers = (*callers, template.name)
        slots, steps, size, depth = Slots(template.parameters, self._notation), list[_Step](), 0, 0
        for written in template.body:
            for part in self._read(written):
                if isinstance(part, str):
                    steps.append(_Step(written, [slots.form(uncommented(part, self._notation))]))
                    size += 1
                    continue
                if (name := part.template.name) in callers:
                    circle = " -> ".join([*callers[callers.index(name) :], name])
                    raise written.error(f"a template uses itself: {circle}")
                inner = self._plan(part.template, callers) if len(callers) < DEEPEST else None
                if inner is None or inner.depth + 1 >= DEEPEST:
                    raise written.error(f"templates may nest at most {DEEPEST} deep")
                forms = [slots.form(argument, is_argument=True) for argument in part.arguments]
                steps.append(_Step(written, forms, part.template))
                size, depth = size + (inner.size or 1), max(depth, inner.depth + 1)
            if size > MOST_STATEMENTS:
                raise written.error(f"the template expands to over {MOST_STATEMENTS:,} statements")
        self._plans[template.name] = _Plan(slots, steps, size, depth)
        return self._plans[template.name]

    def _use(self, template: Template, arguments: Sequence[str], use: Origin) -> None:
        plan = self._plans[template.name]
        if max(map(len, arguments), default=0) > LONGEST_ARGUMENT:
            raise use.error(f"an argument may have {LONGEST_ARGUMENT:,} characters")
        try:
            values = plan.slots.values(arguments)
            has_gaps = "" in values
            for written, forms, inner in plan.steps:
                if inner:
                    passed = [form.filled(values, has_gaps) for form in forms]
                    self._use(inner, passed, Origin(written, use))
                elif text := forms[0].filled(values, has_gaps):
                    self._add(text, Origin(written, use))
        except UnfitError as error:
            raise use.error(f"in {template.name}, {error}") from None

    def _add(self, text: str, origin: Origin) -> None:
        if self._features:
            text = self._features.spelt_out(text, origin)
        self._texts.append(text)
        self._origins.append(origin)
        self._characters += len(text)
        if self._characters > MOST_CHARACTERS:
            raise origin.error(f"the grammar expands to over {MOST_CHARACTERS:,} characters")
