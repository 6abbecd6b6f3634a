"""Includes, templates, alternatives and declarations, which all of Horngram's notations share.

`expander` rewrites them as plain statements before a reader sees the grammar. Each is written in
a way that the plain notation refuses, so a plain grammar cannot change its meaning.
"""
