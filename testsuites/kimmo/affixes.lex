; Affixes, and the null entries with which every word begins and ends.

\lf 0
\lx INITIAL
\alt Start
\gl

\lf 0
\lx Done
\alt #
\gl

\lf un+
\lx PREFIX
\alt Root
\fea takes-adjective
\gl Not+

\lf re+
\lx PREFIX
\alt Root
\fea takes-verb
\gl Again+

\lf +er
\lx SUFFIX
\alt Ending
\fea takes-verb makes-noun
\gl +Agent

\lf +ness
\lx SUFFIX
\alt Ending
\fea takes-adjective makes-noun
\gl +Quality

\lf +s
\lx INFLECTION
\alt Done
\fea takes-noun plural
\gl +Pl

\lf +s
\lx INFLECTION
\alt Done
\fea takes-verb third
\gl +3Sg

\lf +ed
\lx INFLECTION
\alt Done
\fea takes-verb past
\gl +Past

\lf +ing
\lx INFLECTION
\alt Done
\fea takes-verb progressive
\gl +Prog
