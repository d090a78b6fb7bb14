; Roots. An empty gloss stands for the item itself.

\lf fox
\lx NOUN
\alt Ending
\gl

\lf finch
\lx NOUN
\alt Ending
\gl

\lf fly
\lx NOUN
\alt Ending
\gl

\lf owl
\lx NOUN
\alt Ending
\gl

\lf mouse
\lx NOUN
\alt Ending
\fea irregular
\gl

\lf mice
\lx NOUN
\alt Done
\fea irregular plural
\gl mouse+Pl

\lf chase
\lx VERB
\alt Ending
\gl

\lf fly
\lx VERB
\alt Ending
\gl

\lf hunt
\lx VERB
\alt Ending
\gl

\lf watch
\lx VERB
\alt Ending
\gl

\lf happy
\lx ADJECTIVE
\alt Ending
\gl

\lf kind
\lx ADJECTIVE
\alt Ending
\gl
