:- module(horngram_json_text,
          [ write_json/1                % +Value
          ]).

/** <module> A small JSON writer

library(http/json) takes longer to load than most sentences take to parse.
*/

%!  write_json(+Value) is det.
%
%   Value is an integer, a text, a list of values, or numbers(List) for nested
%   lists of integers, which are written much faster.

write_json(Value) :-
    integer(Value),
    !,
    write(Value).
write_json(numbers(List)) :-
    !,
    write(List).
write_json([]) :-
    !,
    write([]).
write_json([First|Rest]) :-
    !,
    put_char('['),
    write_json(First),
    write_rest(Rest).
write_json(Text) :-
    atom_codes(Text, Codes),
    put_char('"'),
    write_codes(Codes).

write_rest([]) :-
    put_char(']').
write_rest([Value|Values]) :-
    put_char(','),
    write_json(Value),
    write_rest(Values).

write_codes([]) :-
    put_char('"').
write_codes([Code|Codes]) :-
    (   ( Code < 0x20 ; Code == 0'" ; Code == 0'\\ )
    ->  format("\\u~|~`0t~16r~4+", [Code])
    ;   put_code(Code)
    ),
    write_codes(Codes).
