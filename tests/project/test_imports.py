import grimp

from horngram.core.grammar.analysis import strong_components


def test_no_module_imports_itself_by_any_way_round():
    """Imports for type checking and those inside functions count too."""
    graph = grimp.build_graph("horngram", cache_dir=None)
    imported = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(imported) > 300
    assert [circle for circle in strong_components(imported, imported) if circle[1:]] == []
