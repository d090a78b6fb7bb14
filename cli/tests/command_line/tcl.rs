//! The shell's Tcl: start-up files, the places of errors, and scripts that run away.

use crate::folder::{Folder, assert_has};

const XLERC: &str = r#"# Finds files from wherever this one is.
proc beside {name} {
    ;# the folder of this script
    set folder [file dirname [file normalize [file join [pwd] [info script]]]]
    return "[string trimright $folder /]/$name"
}
set-character-encoding stdio utf-8 ;# as always
set showNumbers 1;; set xletreefont {Times 14}
add-item-to-xle-menu {command -label "Save" -command {print-fs-as-prolog a.pl [get-window-prop $self fs]}} \
    fsCommands
lappend seen first
source parts/more.tcl
if {[info exists ::seen]} { create-parser [beside g.lfg] }
return
puts unreached
"#;

#[test]
fn start_up_files_load_in_order() {
    let folder = Folder::with(&[("xlerc", &XLERC.replace('\n', "\r\n")), (".xlerc", "set seen home")]);
    std::fs::create_dir(folder.path("parts")).unwrap();
    folder.write("parts/more.tcl", b"lappend seen [file tail [file dirname [beside x]]] caf\xe9");
    let output = folder.pipe("parse {owls hunt}", "shell -noTk -e 'puts $::seen'").exits(0);
    assert!(output.stdout.starts_with("home first parts café\nparsing {owls hunt}\n1 solutions"), "{output:?}");
    assert_eq!(output.stderr, "warning: xlerc:9: add-item-to-xle-menu has no effect: the shell has no windows\n");
    assert_eq!(folder.run("shell --no-xlerc -e 'puts [info exists seen]'").exits(0).stdout, "0\n");
}

#[test]
fn an_error_names_its_line_and_its_callers() {
    let procedures = "proc inner {} {\n  set a \\\n 1\n  if {$a} {\n    prase x\n  }\n}\n";
    let folder =
        Folder::with(&[("xlerc", "source procs\ncatch inner\nforeach n {1} {\n  inner\n}"), ("procs", procedures)]);
    let output = folder.run("shell -e 'puts on'").exits(2);
    assert_eq!(
        output.stderr,
        "error: procs:5: there is no command prase; did you mean parse?\n  called from xlerc:4\n"
    );
    assert_eq!(output.stdout, "");
    folder.write("xlerc", "set a 1\nif {$a} {\n  puts a\n");
    folder.run("shell").refuses(&["xlerc:2: missing close-brace"]);
    folder.run("shell --no-xlerc -e 'if 1 break'").refuses(&["-e:1: invoked \"break\" outside of a loop"]);
    folder.run("shell --no-xlerc -f absent").refuses(&["cannot read absent"]);
}

#[test]
fn standard_input_goes_on_after_an_error() {
    let input = "proc one {a} {\n}\nset x kept\none\nputs \\\n $x\nputs {";
    let output = Folder::with(&[]).pipe(input, "shell").exits(2);
    assert_eq!(output.stdout, "kept\n");
    assert_has(&output.stderr, &["standard input:4: wrong # args", "standard input:7: missing close-brace"]);
}

#[test]
fn a_runaway_script_is_an_error_and_the_session_goes_on() {
    for (script, cause) in [
        ("proc p {} {p}; p", "nested more than 1,000 deep"),
        ("set s {eval $s}; eval $s", "nested more than 1,000 deep"),
        ("set e {[expr $e]}; expr $e", "nested more than 1,000 deep"),
        ("source again", "nested more than 1,000 deep"),
        ("set s x; while 1 {append s $s}", "grown past 64 MB"),
        ("string repeat abc 9000000000000", "grown past 64 MB"),
        ("expr [string repeat ( 9000]", "error: standard input:1"),
        ("expr [string repeat - 90000]1", "longer than 10,000 bytes"),
        ("eval [string repeat {[} 90000]", "nested more than 100 deep"),
        ("puts $a(b c)", "error: standard input:1"),
    ] {
        let folder = Folder::with(&[("again", "source again")]);
        let output = folder.pipe(&format!("{script}\nputs alive"), "shell").exits(2);
        assert_eq!(output.stdout, "alive\n");
        assert_has(&output.stderr, &[cause]);
        assert!(output.stderr.lines().count() < 8 && !output.stderr.contains("panicked"), "{}", output.stderr);
    }
}

#[test]
fn catch_does_not_catch_exit() {
    let output = Folder::with(&[]).pipe("while 1 {catch {exit 3}}\nputs on", "shell").exits(3);
    assert_eq!(output.stdout, "");
}

/// Each script with what Tcl 8.6 gives.
const RESULTS: [(&str, &str); 23] = [
    ("join [list a\\\\ {\"b} {c\\d e} \\{] |", "a\\|\"b|c\\d e|{"),
    (
        "set r {}; for {set i 0} {$i < 9} {incr i} {if {$i == 1} continue elseif {$i > 2} then break; lappend r $i}; set r",
        "0 2",
    ),
    ("set r {}; foreach {a b} {1 2 3} c {x y z} {append r $a$b$c.}; set r", "12x.3y.z."),
    ("if 0 {set r a} elseif 0 {set r b} else {set r c}", "c"),
    ("switch -glob -- owl {b* - o?l {set r bird} default {set r other}}", "bird"),
    ("list [catch {error {a b}} why] $why [catch {return 1}]", "1 {a b} 2"),
    ("set g 1; proc p {g} {incr ::g $g; expr {$::g + $g}}; p 2", "5"),
    ("proc p {a {b 2} args} {return [list $a $b $args]}; p 1", "1 2 {}"),
    ("eval list a {b c} {*}{d e}", "a b c d e"),
    ("expr 1 + 2 * 3", "7"),
    ("list [lindex {a {b c}} end 0] [lindex {a} 3] [lrange {a b c d} 1 end-1]", "b {} {b c}"),
    ("list [lsort -integer -decreasing -unique {9 10 9}] [lsearch {a bc} b*] [lsearch -exact {a} *]", "{10 9} 1 -1"),
    ("list [split a,,b ,] [split åb {}] [concat { a } {} {b c}]", "{a {} b} {å b} {a b c}"),
    ("list [string length åb] [string range åbc 1 end] [string index abc end] [string last b åbb]", "2 bc c 2"),
    ("list [string map {ab 1 a 2} aab] [string trim xxaxx x] [string toupper a]", "21 a A"),
    ("list [string match -nocase {A\\**} a*b] [string equal -a -a] [string compare a b]", "1 1 -1"),
    ("list [file dirname a] [file dirname /] [file dirname a/b/] [file tail a/b.c]", ". / a b.c"),
    ("list [file rootname a.b/c.d] [file extension a.b/c] [file join a /b c/]", "a.b/c {} /b/c"),
    ("string equal [file normalize x/../g.lfg] [pwd]/g.lfg", "1"),
    ("list [glob *.lfg] [glob -nocomplain *.none] [file isfile g.lfg]", "g.lfg {} 1"),
    ("set f [open t w]; puts $f a; puts -nonewline $f bc; close $f; read [open t]", "a\nbc"),
    ("set f [open t]; list [gets $f] [eof $f] [gets $f l] $l [eof $f] [gets $f l]", "a 0 2 bc 1 -1"),
    ("file mkdir d; cd d; file exists ../g.lfg", "1"),
];

#[test]
fn commands_give_what_tcl_gives() {
    let folder = Folder::with(&[]);
    for (script, result) in RESULTS {
        assert_eq!(
            folder.pipe(&format!("puts [{script}]"), "shell").exits(0).stdout,
            format!("{result}\n"),
            "{script}"
        );
    }
}
