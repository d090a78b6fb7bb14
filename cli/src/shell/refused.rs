//! The commands of XLE and of Tcl that the shell lacks, each with the reason.

const WINDOWS: &str = "the shell has no windows";
const PROGRAMS: &str = "the shell does not run other programs or use the network";
const MORPHOLOGY: &str =
    "the morphology is fixed when a grammar is compiled; put this line in the grammar's PERFORMANCEVARSFILE";
const TCL: &str = "the shell has only part of Tcl; `help` lists it";

const REFUSED: [(&str, &str); 6] = [
    ("get-window-prop bind button destroy frame label menu option pack toplevel winfo wm", WINDOWS),
    ("exec load socket", PROGRAMS),
    ("prepend-tokenizer pop-tokenizer prepend-analyzer prepend-priority-analyzer", MORPHOLOGY),
    ("create-transducer", "a MORPHOLOGY section can name the text file itself"),
    ("make-bug-grammar make-release-grammar", "`ambigram compile` writes a grammar with its sources as one file"),
    (
        "after binary clock encoding fconfigure format interp lassign linsert lreplace lset namespace package regexp \
         regsub scan seek subst tell trace uplevel upvar variable",
        TCL,
    ),
];

pub fn reason(command: &str) -> Option<&'static str> {
    REFUSED.iter().find(|(names, _)| names.split(' ').any(|name| name == command)).map(|(_, reason)| *reason)
}
