"""Writes XMG's XML."""


def fs(**features):
    def value(item):
        if isinstance(item, dict):
            return fs(**item)
        if item.startswith("<"):
            return item
        return f'<sym {"varname" if item.startswith("@") else "value"}="{item}"/>'

    return f"<fs>{''.join(f'<f name={name!r}>{value(v)}</f>' for name, v in features.items())}</fs>"


def node(kind, cat, *children, name="", **features):
    own = f"<narg>{fs(cat=cat, **features)}</narg>"
    return f'<node type="{kind}" name="{name}">{own}{"".join(children)}</node>'


def entry(name, family, root, extra="", kind="", **interface):
    return (
        f'<entry name="{name}" type="{kind}"><family>{family}</family>'
        f'<tree id="{name}">{root}</tree>'
        f"{extra}<interface>{fs(**interface)}</interface></entry>\n"
    )


def document(*entries):
    prologue = '<?xml version="1.0"?>\n<!DOCTYPE grammar SYSTEM "xmg-tag.dtd,xml">'
    return f"{prologue}\n<grammar>\n{''.join(entries)}</grammar>"
