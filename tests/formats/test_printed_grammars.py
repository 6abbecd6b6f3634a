"""Grammars as other tools print them, and ACGtk's files as its users keep them."""

import math

import nltk
import pytest

import horngram

STRINGS = """
signature strings =
    o : type;
    string = o -> o : type;
    infix + = lambda a b. lambda z. a (b z) : string -> string -> string;
    days, \\end : string;
end
"""
SYNTAX = """
signature syntax = NP, S : type; DAYS : NP; END : NP -> S; {more} end
lexicon surface (syntax) : strings =
    NP, S := string; DAYS := days; END := lambda x. x + \\end; {image}
end
"""
TREETOOLS = """ fun1 : S <- VP V
 fun1 = s1
 fun1 2
 fun2 : VP <- N W
 fun2 = s2 s3
 fun2 1
 s1 -> 0:0 1:0 0:1
 s2 -> 0:0
 s3 -> 1:0
"""


def test_a_printed_pcfg_parses_as_in_nltk():
    trees = ["(S (NP (PRP$ my) (NN a\\b)) (, ,) (VP|<V> it's) ('' \"))", "(S (NP (NN x)) (# #))"]
    rules = [rule for text in trees for rule in nltk.Tree.fromstring(text).productions()]
    theirs, words = nltk.induce_pcfg(nltk.Nonterminal("S"), rules), ["x", ",", "it's", '"']
    [expected] = nltk.ViterbiParser(theirs).parse(words)
    [parse] = horngram.loads(str(theirs)).parse(words)
    assert parse.to_nltk().pformat(999).startswith(nltk.Tree.convert(expected).pformat(999))
    assert parse.logprob == pytest.approx(math.log(expected.prob()))


def test_a_printed_feature_grammar_keeps_its_features():
    text = "S -> A[F=?x] A[F=?x]\nA[F=p] -> 'a'\nA[F=q] -> 'b'"
    grammar = horngram.loads(str(nltk.grammar.FeatureGrammar.fromstring(text)))
    assert list(grammar.generate(2)) == ["a a", "b b"]


def test_a_dependency_grammar_of_nltks_has_its_trees():
    text = "'saw' -> 'I' | 'owl' | 'at'\n'owl' -> 'an' | 'at'\n'at' -> 'York' | 'owl'"
    theirs = nltk.ProjectiveDependencyParser(nltk.DependencyGrammar.fromstring(text))
    words = ["I", "saw", "an", "owl", "at", "York"]
    assert horngram.loads(text).parse(words).count == len(set(map(str, theirs.parse(words)))) > 1


def test_treetools_pmcfg(write):
    write("g.lex", "a\tN 1\nb\tV 1\nc\tW 1\n")
    [parse] = horngram.load(write("g.pmcfg", TREETOOLS)).parse("a b c")
    assert str(parse.tree) == "(S (VP (N 0=a) (W 2=c)) (V 1=b))"
    with pytest.raises(horngram.GrammarError, match=r"g\.pmcfg:2.*each component"):
        horngram.load(write("g.pmcfg", TREETOOLS.replace("0:1", "0:2")))


def test_weighted_context_free_rules_in_ccpcs_style():
    grammar = horngram.loads('1.0 S --> a a\n0.25 a --> "x"\n0.75 a --> "y"', "pcfg")
    assert grammar.parse("x y").logprob == pytest.approx(math.log(0.1875))


def test_an_acgtk_file_takes_a_signature_from_its_neighbour(write):
    path = write("g.acg", SYNTAX.format(more="", image=""))
    write("first.acg", STRINGS)
    assert horngram.load(path).recognize("days end")
    write("second.acg", STRINGS)
    with pytest.raises(horngram.GrammarError, match=r"first\.acg.*second\.acg"):
        horngram.load(write("other.acg", path.read_text() + " "))


def test_a_higher_order_grammar_is_checked_and_linearized(cli, write):
    more, image = "ALL : (NP -> S) -> S;", "ALL := lambda f. f days;"
    path = write("g.acg", STRINGS + SYNTAX.format(more=more, image=image))
    assert cli("linearize", path, stdin="ALL (lambda x. END x) : S").stdout == "days end\n"
    assert cli("check", path).stdout.count("warning") == 1


def test_a_file_that_another_notation_reads_is_no_dcg(write):
    assert horngram.load(write("g.pl", "s(X X) -> n(X). s(a).")).recognize("a")
    with pytest.raises(horngram.GrammarError, match="->"):
        horngram.load(write("g.rcg", "s(X Y) --> n(X) n(Y)."))
