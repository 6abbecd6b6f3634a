"""Feature regular tree grammars, after Schmitz and Le Roux."""

from horngram.formalisms.format import HEAD, Format

FORMAT = Format(
    "rtg",
    "formalisms.rtg.reader:read_rtg",
    r"""(?:start\s+\S+\s+)?[^\s(\[]+\s*(?:\[.*\])?\s*(?:->|→|<-|←)\s*(?:"[^"]*"|[^\s(\['"|]+)"""
    r"(?:\s*\(|(?:\s*\[[\d./]+\])?\s*(?:\|[^'\n]*)?\.(?:\s|$))",
    category=HEAD,
)
