"""Classes for unknown words, by how they are written."""


def signatures(word: str, is_first: bool) -> tuple[str, str, str]:
    """The word's classes, the narrowest first: with its ending, without, and that of all words."""
    letters = [character for character in word if character.isalpha()]
    if not letters:
        case = "sign"
    elif not word[0].isupper():
        case = "lower"
    elif len(letters) > 1 and word.isupper():
        case = "upper"
    else:
        case = "first" if is_first else "title"
    marks = {
        "digit": any(character.isdigit() for character in word),
        "hyphen": "-" in word,
        "period": "." in word,
    }
    shape = "-".join(["<unknown", case, *(mark for mark, has in marks.items() if has)])
    ending = f":{word[-2:].lower()}" if len(word) > 3 and word[-2:].isalpha() else ""
    return f"{shape}{ending}>", f"{shape}>", "<unknown>"
