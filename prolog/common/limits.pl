:- module(horngram_limits,
          [ bounded/2                   % +Parts, +Features
          ]).
:- use_module(ranges).

/** <module> A guard for feature structures that can nest

With such features, parsing is undecidable. A parse that builds a value far
larger than its sentence is stopped, and says so.
*/

%!  bounded(+Parts, +Features) is semidet.
%
%   Fails if a unification has made Parts cyclic: structures are finite.
%
%   @throws horngram(feature_size(Limit)) if Features is too large.

bounded(Parts, Features) :-
    acyclic_term(Parts),
    sentence_length(Length),
    Limit is 1000 + 4*Length,
    size_abstract_term(Limit, Features, Abstracted),
    (   Abstracted == Features
    ->  true
    ;   throw(horngram(feature_size(Limit)))
    ).

:- multifile prolog:message//1.

prolog:message(horngram(feature_size(Limit))) -->
    [ 'gave up: a feature structure grew beyond ~d nested parts'-[Limit] ].
