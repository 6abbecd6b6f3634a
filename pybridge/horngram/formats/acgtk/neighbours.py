"""The toolkit reads several files in a row. Here a file's neighbours supply what it lacks."""

import re
from pathlib import Path

from horngram.core.errors import GrammarError
from horngram.core.text.source import Files, Source, is_file
from horngram.core.text.wording import listed
from horngram.formats.acgtk.syntax import FileReader, Token


class Neighbours:
    def __init__(self, files: Files) -> None:
        self._files = files
        self._readers: dict[Path, FileReader] = {}

    def defining(self, kind: str, user: Source, name: Token) -> FileReader | None:
        path = Path(user.name)
        if not (name.text.isidentifier() and is_file(path)):
            return None
        definition = re.compile(rf"^\s*(?:nl_)?{kind}\s+{name.text}\s*[=(]", re.M)
        others = (other for other in sorted(path.parent.glob("*.acg")) if other != path)
        found = [other for other in others if definition.search(self._text(other))]
        if found[1:]:
            names = listed([other.name for other in found], 4)
            raise user.error(
                name.at, f"more than one file beside this defines {name.text}: {names}"
            )
        if not found:
            return None
        if (reader := self._readers.get(found[0])) is None:
            reader = self._readers[found[0]] = FileReader(self._files.read(found[0]), self.defining)
            reader.read()
        return reader if name.text in getattr(reader, f"{kind}s") else None

    def _text(self, path: Path) -> str:
        try:
            return self._files.read(path).text
        except GrammarError:
            return ""
