; The lexicon lets any prefix and any suffix join any root. The word grammar is stricter.

ALTERNATION Start   PREFIX NOUN VERB ADJECTIVE
ALTERNATION Root    NOUN VERB ADJECTIVE
ALTERNATION Ending  SUFFIX INFLECTION Done
ALTERNATION Done    Done

FEATURES plural irregular takes-noun takes-verb takes-adjective makes-noun third past progressive

FIELDCODE lf  U
FIELDCODE lx  L
FIELDCODE alt A
FIELDCODE fea F
FIELDCODE gl  G

INCLUDE affixes.lex
INCLUDE roots.lex

END
