//! Builds small descriptions in memory, and runs them.

use ambigram_compiler::{Compiler, Diagnostics};
use ambigram_engine::{Grammar, Reading, TwoLevel};

/// Declares `a b c d s h sh +`, and nothing that follows.
pub const HEAD: &str = "ALPHABET a b c d s h sh +\nNULL 0\nANY @\nBOUNDARY #\n";
/// Lets each letter stay as it is, and drops the plus sign.
pub const PLAIN: &str = "RULE \"plain\" 1 9\n a b c d s h sh + @\n a b c d s h sh 0 @\n 1: 1 1 1 1 1 1 1 1 1\n";
pub const CODES: &str = "FIELDCODE lf U FIELDCODE lx L FIELDCODE alt A FIELDCODE fea F FIELDCODE gl G";

pub struct Description {
    pub files: Vec<(String, Vec<u8>)>,
}

/// One entry for each line of the form `item sublexicon alternation | features | gloss`.
pub fn entries(lines: &str) -> String {
    let entry = |line: &str| {
        let mut parts = line.split('|').map(str::trim);
        let words = parts.next().unwrap().split(' ').zip(["lf", "lx", "alt"]).chain(parts.zip(["fea", "gl"]));
        words.map(|(value, code)| format!("\\{code} {value}\n")).collect::<String>()
    };
    lines.lines().filter(|line| !line.trim().is_empty()).map(entry).collect()
}

impl Description {
    /// `rules` follows [`HEAD`].
    pub fn of_rules(rules: &str) -> Description {
        Description { files: Vec::new() }.with("d.tak", "load rules d\n").with("d.rul", format!("{HEAD}{rules}"))
    }

    /// Adds a file, or replaces it.
    pub fn with(mut self, name: &str, contents: impl AsRef<[u8]>) -> Description {
        match self.files.iter_mut().find(|file| file.0 == name) {
            Some(file) => file.1 = contents.as_ref().into(),
            None => self.files.push((name.into(), contents.as_ref().into())),
        }
        self
    }

    /// Adds a line to the take file.
    pub fn taking(mut self, line: &str) -> Description {
        self.files[0].1.extend(line.bytes().chain([b'\n']));
        self
    }

    pub fn lexicon(self, declarations: &str, lines: &str) -> Description {
        self.with("d.lex", format!("{declarations}\n{CODES}\nINCLUDE e\n"))
            .with("e.lex", entries(lines))
            .taking("load lexicon d")
    }

    pub fn compile(&self) -> Result<ambigram_compiler::Compiled, Diagnostics> {
        Compiler::new().compile_files(self.files.iter().map(|(name, contents)| (name, contents)))
    }

    #[track_caller]
    pub fn grammar(&self) -> Grammar {
        self.compile().unwrap_or_else(|errors| panic!("{errors}")).grammar()
    }

    /// Holds that a message of this kind has the place `file:line` and says `text`.
    #[track_caller]
    fn says(&self, is_error: bool, place: &str, text: &str) {
        let compiled = self.compile();
        assert_eq!(compiled.is_err(), is_error, "{compiled:?}");
        let all =
            compiled.map_or_else(|errors| errors.iter().cloned().collect(), |compiled| compiled.warnings().to_vec());
        let shown =
            all.iter().map(|own| (own.location.as_ref().map(|at| format!("{}:{}", at.file, at.line)), &own.message));
        let shown: Vec<_> = shown.collect();
        assert!(
            shown.iter().any(|(own, message)| own.as_deref() == Some(place) && message.contains(text)),
            "{shown:#?}"
        );
    }

    #[track_caller]
    pub fn fails(&self, place: &str, text: &str) {
        self.says(true, place, text);
    }

    #[track_caller]
    pub fn warns(&self, place: &str, text: &str) {
        self.says(false, place, text);
    }

    #[track_caller]
    pub fn generate(&self, form: &str) -> Vec<String> {
        TwoLevel::new(&self.grammar()).unwrap().generate(form).unwrap().results
    }

    #[track_caller]
    pub fn synthesize(&self, glosses: &str) -> Vec<String> {
        TwoLevel::new(&self.grammar()).unwrap().synthesize(glosses).unwrap().results
    }

    /// Each reading as `form gloss`. The network and the search that traces must agree on them.
    #[track_caller]
    pub fn analyze(&self, word: &str) -> Vec<String> {
        analyses(&mut TwoLevel::new(&self.grammar()).unwrap(), word)
    }
}

#[track_caller]
pub fn analyses(description: &mut TwoLevel<'_>, word: &str) -> Vec<String> {
    let [plain, traced] = [false, true].map(|traces| {
        description.set_tracing(traces);
        description.analyze(word).unwrap().results
    });
    assert_eq!(plain, traced, "for {word}");
    plain.iter().map(|reading: &Reading| format!("{} {}", reading.form(), reading.gloss()).trim().into()).collect()
}

pub const NOTHING: [&str; 0] = [];
