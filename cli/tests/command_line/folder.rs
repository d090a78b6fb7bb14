//! A temporary folder to run the binary in, and a small grammar to put there.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;

/// `owls hunt mice at night` has 1+1 analyses, and `fish hunt fish` has 2.
pub const GRAMMAR: &str = "TINY ENGLISH CONFIG (1.0)
  RULES (TINY ENGLISH). TEMPLATES (TINY ENGLISH). LEXENTRIES (TINY ENGLISH).
  OPTIMALITYORDER *Clumsy Low.
----
TINY ENGLISH RULES (1.0)
S --> NP: (^ SUBJ)=!; V (NP: (^ OBJ)=!) PP*: ! $ (^ ADJ).
NP --> N PP*: ! $ (^ ADJ) Low $ o::*.
PP --> P NP: (^ OBJ)=!.
----
TINY ENGLISH TEMPLATES (1.0)
NOUN(_p) = (^ PRED)='_p' (^ NUM)=pl.
----
TINY ENGLISH LEXICON (1.0)
owls N * @(NOUN owl).
mice N * @(NOUN mouse).
mouses N * @(NOUN mouse) Clumsy $ o::*.
night N * (^ PRED)='night'.
fish N * (^ PRED)='fish' { (^ NUM)=sg | (^ NUM)=pl }.
hunt V * { (^ PRED)='hunt<(^ SUBJ)>' | (^ PRED)='hunt<(^ SUBJ)(^ OBJ)>' } (^ SUBJ NUM)=pl.
at P * (^ PRED)='at<(^ OBJ)>'.
----
";

/// [`GRAMMAR`] with some pieces of text replaced.
pub fn edited(edits: &[(&str, &str)]) -> String {
    edits.iter().fold(GRAMMAR.into(), |grammar: String, (old, new)| {
        assert!(grammar.contains(old), "the grammar has no {old}");
        grammar.replace(old, new)
    })
}

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Output {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    /// It holds [`GRAMMAR`] as `g.lfg`, and `files`.
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        [("g.lfg", GRAMMAR)].iter().chain(files).for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The binary with `arguments`, which are split at spaces except within single quotes.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ambigram"));
        for (piece, is_quoted) in arguments.split('\'').zip([false, true].into_iter().cycle()) {
            command.args(if is_quoted { vec![piece] } else { piece.split_whitespace().collect() });
        }
        // The shell reads a start-up file and keeps its history at home.
        command.env("HOME", self.0.path()).env("USERPROFILE", self.0.path());
        command.current_dir(self.0.path()).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        self.pipe("", arguments)
    }

    pub fn pipe(&self, input: &str, arguments: &str) -> Output {
        let mut child = self.command(arguments).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // A command that cannot run does not read its input.
            scope.spawn(move || _ = stdin.write_all(input.as_bytes()));
            child.wait_with_output().unwrap()
        });
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Output { code: output.status.code(), stdout, stderr }
    }
}

#[track_caller]
pub fn assert_has(text: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(text.contains(piece), "{piece:?} is not in:\n{text}");
    }
}

impl Output {
    #[track_caller]
    pub fn exits(self, code: i32) -> Output {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Holds that it could not run, gave no results, and said all of `pieces`.
    #[track_caller]
    pub fn refuses(self, pieces: &[&str]) {
        let output = self.exits(2);
        assert_eq!(output.stdout, "");
        assert_has(&output.stderr, pieces);
    }

    pub fn records(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The given fields of each record, as an array of arrays.
    pub fn fields(&self, names: &[&str]) -> Value {
        self.records().iter().map(|record| names.iter().map(|&name| record[name].clone()).collect::<Value>()).collect()
    }
}

/// It has a grammar `g.lfg` and an f-structure `vast`, whose 40 adjuncts can come in any order.
pub fn with_vast_generation() -> Folder {
    let entries: String = (0..40).map(|n| format!("p{n} PP * (^ PRED)='p{n}'.\n")).collect();
    let adjuncts: String = (0..40).map(|n| format!("[PRED 'p{n}']")).collect();
    let vast = format!("[PRED 'hunt<SUBJ>' SUBJ [PRED 'owl' NUM pl] ADJ {{{adjuncts}}}]");
    Folder::with(&[("g.lfg", &edited(&[("at P", &format!("{entries}at P"))])), ("vast", &vast)])
}
