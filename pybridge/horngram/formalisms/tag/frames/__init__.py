"""Typed frames, after Kallmeyer and Osswald, "Syntax-driven semantic frame composition".

A frame is an ordinary feature structure, which may have cycles. Its types are the names of the
features under TYPES, so that unification joins them; a `Hierarchy` then says what follows.
"""
