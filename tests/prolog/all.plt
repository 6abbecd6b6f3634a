% Loads every plunit file of this folder, and every module, so that warnings show.

:- prolog_load_context(directory, Here),
   forall(( member(Pattern, ['../../prolog/*.pl', 'test_*.plt']),
            directory_file_path(Here, Pattern, Wildcard),
            expand_file_name(Wildcard, Files),
            member(File, Files),
            \+ sub_atom(File, _, _, _, 'prolog/goals/standalone')
          ),
          load_files(File, [if(not_loaded), imports([])])).
