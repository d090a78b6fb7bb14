//! Take files: which files a description has, and the settings that change its results.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::cursor::{Cursor, Token};
use super::files::{Files, Named, Text};
use crate::diagnostic::{Finding, suggestion};
use crate::source::{Sources, Span, folder_of, within};
use crate::text::Charset;

const COMMANDS: [&str; 23] = [
    "load",
    "set",
    "take",
    "cd",
    "clear",
    "quit",
    "exit",
    "close",
    "compare",
    "directory",
    "edit",
    "file",
    "generate",
    "help",
    "list",
    "log",
    "recognize",
    "save",
    "show",
    "status",
    "synthesize",
    "system",
    "?",
];

/// What can be loaded, each with the name that it has by default.
const LOADED: [(&str, &str); 4] = [
    ("rules", "rules.rul"),
    ("lexicon", "lexicon.lex"),
    ("synthesis-lexicon", "lexicon.lex"),
    ("grammar", "grammar.grm"),
];

const SETTINGS: [&str; 16] = [
    "rules",
    "grammar",
    "unification",
    "warnings",
    "alignment",
    "ambiguities",
    "failures",
    "features",
    "glosses",
    "limit",
    "timing",
    "tracing",
    "tree",
    "trim-empty-features",
    "verbose",
    "check-cycles",
];

/// The files of a PC-KIMMO description that has no take file. A name without an extension gets the usual one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct KimmoFiles {
    /// The two-level rules.
    pub rules: PathBuf,
    /// The main lexicon file.
    pub lexicon: Option<PathBuf>,
    /// The main lexicon file for synthesis, if that is another.
    pub synthesis_lexicon: Option<PathBuf>,
    /// The word grammar.
    pub grammar: Option<PathBuf>,
}

impl KimmoFiles {
    /// A description with only rules.
    pub fn new(rules: impl Into<PathBuf>) -> KimmoFiles {
        KimmoFiles { rules: rules.into(), lexicon: None, synthesis_lexicon: None, grammar: None }
    }

    /// The folder of the rules, and a take file that loads everything from there.
    pub(crate) fn take_file(&self) -> (&Path, String) {
        let folder = self.rules.parent().unwrap_or(Path::new(""));
        let files = [Some(&self.rules), self.lexicon.as_ref(), self.synthesis_lexicon.as_ref(), self.grammar.as_ref()];
        let line = |((kind, _), path): (&(&str, &str), Option<&PathBuf>)| {
            let path = path?;
            let path = path.strip_prefix(folder).map(Path::to_owned).or_else(|_| std::path::absolute(path));
            Some(format!("load {kind} \"{}\"\n", path.ok()?.display()))
        };
        (folder, LOADED.iter().zip(files).filter_map(line).collect())
    }
}

/// The state in which a take file leaves PC-KIMMO.
#[derive(Default)]
pub struct Plan {
    /// The rules, the lexicon, the synthesis lexicon and the grammar.
    pub files: [Option<Named>; 4],
    /// Whether all rules are off, and the numbers of those for which the opposite holds.
    rules_are_off: bool,
    exceptions: BTreeSet<u32>,
    /// Each rule number that is named, to be checked once the rules are read.
    pub numbers: Vec<(u32, Span)>,
    pub ignores_grammar: bool,
    pub ignores_constraints: bool,
    pub is_quiet: bool,
}

/// The one of `words` that `text` is, or is the only one to begin with.
fn completed<'w>(text: &str, words: impl IntoIterator<Item = &'w str> + Clone) -> Option<&'w str> {
    let text = text.to_ascii_lowercase();
    let mut longer = words.clone().into_iter().filter(|word| word.starts_with(&text));
    words.into_iter().find(|word| *word == text).or_else(|| longer.next().filter(|_| longer.next().is_none()))
}

fn command(text: &str) -> Option<&'static str> {
    match text {
        "l" | "L" => Some("load"),
        "s" | "S" => Some("synthesize"),
        _ => completed(text, COMMANDS),
    }
}

fn has_extension(name: &str, extension: &str) -> bool {
    Path::new(name).extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Whether the file `name` is a take file or a rules file.
pub fn is_description(sources: &mut Sources, name: &str) -> bool {
    let loads_rules = |line: &str| {
        let mut words = line.split_whitespace();
        words.next().and_then(command) == Some("load")
            && words.next().is_some_and(|word| completed(word, ["rules"]).is_some())
    };
    let by_content = |bytes: &[u8]| {
        let text = if bytes.len() < 1 << 16 { Charset::decode(bytes, None) } else { String::new() };
        !has_extension(name, "lfg") && !text.contains("(1.0)") && text.lines().any(loads_rules)
    };
    has_extension(name, "tak") || has_extension(name, "rul") || sources.bytes(name).is_ok_and(by_content)
}

/// The rest of a line, after the word `last`, as the name of a file.
fn file_name<'t>(line: Token<'t>, last: Token<'t>) -> Option<Token<'t>> {
    let rest = line.text[(last.span.end - line.span.start) as usize..].trim().trim_matches('"');
    (!rest.is_empty()).then(|| line.part(rest))
}

impl Plan {
    /// The plan of a take file, or of a rules file alone, that has been located.
    pub fn of(text: &Text, files: &mut Files<'_>) -> Plan {
        let mut plan = Plan::default();
        let start = Cursor::new(&text.contents, text.file, ';').here();
        if has_extension(&text.name, "rul") {
            plan.files[0] =
                Some(Named { folder: String::new(), name: text.name.clone(), extension: "rul", span: start });
            return plan;
        }
        plan.take(text, files, &mut vec![text.name.clone()]);
        if plan.files[0].is_none() && !files.report.has_errors() {
            files
                .report
                .error(start, "this take file loads no rules; it needs a line such as `load rules english.rul`");
        }
        plan
    }

    pub fn is_on(&self, rule: u32) -> bool {
        self.rules_are_off == self.exceptions.contains(&rule)
    }

    /// Says whether the commands go on. `open` has the take files that are being run.
    fn take(&mut self, text: &Text, files: &mut Files<'_>, open: &mut Vec<String>) -> bool {
        let (mut cursor, mut folder) = (Cursor::new(&text.contents, text.file, ';'), folder_of(&text.name).to_owned());
        while let Some(line) = cursor.line() {
            let words: Vec<Token<'_>> = line.words().collect();
            let named = |last, default: &'static str| {
                let name = file_name(line, last);
                let (span, name) = (name.unwrap_or(line).span, name.map_or(default, |name| name.text).to_owned());
                Named { folder: folder.clone(), name, extension: &default[default.len() - 3..], span }
            };
            match command(words[0].text) {
                Some("load") => {
                    let kind = words.get(1).and_then(|word| completed(word.text, LOADED.map(|(kind, _)| kind)));
                    let Some(at) = LOADED.iter().position(|(own, _)| Some(*own) == kind) else {
                        files
                            .report
                            .error(line.span, "`load` takes rules, lexicon, synthesis-lexicon or grammar, and a file");
                        continue;
                    };
                    self.files[at] = Some(named(words[1], LOADED[at].1));
                    match kind {
                        Some("rules") => (self.rules_are_off, self.exceptions, self.numbers) = Default::default(),
                        Some("grammar") => self.ignores_grammar = false,
                        _ => {}
                    }
                }
                Some("set") => self.set(line, &words[1..]).unwrap_or_else(|finding| files.report.add(finding)),
                Some("take") => {
                    let Some(inner) = files.read(&named(words[0], "pckimmo.tak")) else { continue };
                    if open.contains(&inner.name) || open.len() > 20 {
                        files.report.error(line.span, format!("{} takes itself", inner.name));
                        return false;
                    }
                    open.push(inner.name.clone());
                    if !self.take(&inner, files, open) {
                        return false;
                    }
                    open.pop();
                }
                Some("cd") => {
                    let inner = file_name(line, words[0]).map(|name| name.text.replace('\\', "/"));
                    folder = inner.map_or(folder.clone(), |inner| within(&folder, inner.trim_end_matches('/')));
                }
                Some("clear") => self.files = Default::default(),
                Some("quit" | "exit") => return false,
                Some(other) => {
                    let message = format!("`{other}` is not run: a take file only says what a description consists of");
                    files.report.warn(words[0].span, message);
                }
                None => {
                    let (name, advice) = (words[0].text, suggestion(words[0].text, COMMANDS));
                    files
                        .report
                        .warn(words[0].span, format!("PC-KIMMO has no command {name}, so it is passed over{advice}"));
                }
            }
        }
        true
    }

    fn set(&mut self, line: Token<'_>, words: &[Token<'_>]) -> Result<(), Finding> {
        let setting = words.first().and_then(|word| completed(word.text, SETTINGS));
        let is_off = || match words.get(1).and_then(|word| completed(word.text, ["on", "off"])) {
            Some(value) => Ok(value == "off"),
            None => Err(Finding::error(line.span, "this setting is `on` or `off`")),
        };
        let passed_over =
            |advice: &str| Err(Finding::warning(line.span, format!("this setting is passed over; {advice}")));
        match setting {
            Some("grammar") => self.ignores_grammar = is_off()?,
            Some("unification") => self.ignores_constraints = is_off()?,
            Some("warnings") => self.is_quiet = is_off()?,
            Some("rules") => {
                let is_off = is_off()?;
                if words.get(2).is_none_or(|word| word.text.eq_ignore_ascii_case("all")) {
                    (self.rules_are_off, self.exceptions) = (is_off, BTreeSet::new());
                    return Ok(());
                }
                for word in &words[2..] {
                    let number = word.text.parse();
                    let number = number.map_err(|_| Finding::error(word.span, "expected a rule's number, or `all`"))?;
                    self.numbers.push((number, word.span));
                    _ = if is_off == self.rules_are_off {
                        self.exceptions.remove(&number)
                    } else {
                        self.exceptions.insert(number)
                    };
                }
            }
            Some(shown @ ("alignment" | "features" | "tree")) => {
                return passed_over(&format!("`morph analyze` has --{shown}"));
            }
            Some("ambiguities") => return passed_over("`morph analyze` has --parses"),
            Some("tracing" | "failures") => return passed_over("`morph` has --trace"),
            Some("limit") => return passed_over("every result is given"),
            Some(_) => return passed_over("it changes no result"),
            None => return passed_over("PC-KIMMO does not have it"),
        }
        Ok(())
    }
}
