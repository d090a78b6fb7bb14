//! What Tab offers: commands, variables, file names, categories and words.

use rustyline::completion::{FilenameCompleter, Pair};

use super::catalogue;
use super::session::{Chart, SharedChart};

/// More would take long to gather and help nobody.
const MOST_WORDS: usize = 500;

/// What the session held when the prompt was shown.
#[derive(Default)]
pub struct Vocabulary {
    pub commands: Vec<String>,
    pub variables: Vec<String>,
    pub chart: Option<SharedChart>,
}

/// The command that the end of `line` is in: its finished words, and where its last word begins.
fn current_command(line: &str) -> (Vec<&str>, usize) {
    let (mut commands, mut braces, mut is_quoted) = (vec![(Vec::new(), 0)], 0_usize, false);
    for (at, c) in line.char_indices() {
        let (is_plain, is_nested) = (braces == 0 && !is_quoted, commands.len() > 1);
        let Some((words, start)) = commands.last_mut() else { break };
        match c {
            '{' if !is_quoted => braces += 1,
            '}' if !is_quoted => braces = braces.saturating_sub(1),
            '"' if braces == 0 => is_quoted = !is_quoted,
            '[' if is_plain => commands.push((Vec::new(), at + 1)),
            ']' if is_plain && is_nested => _ = commands.pop(),
            ';' | '\n' if is_plain => (*words, *start) = (Vec::new(), at + 1),
            ' ' | '\t' if is_plain && !line[..at].ends_with('\\') => {
                words.extend(Some(&line[*start..at]).filter(|word| !word.is_empty()));
                *start = at + 1;
            }
            _ => {}
        }
    }
    commands.pop().unwrap_or_default()
}

impl Vocabulary {
    /// Where the text to be replaced begins in `line`, which ends at the cursor, and its replacements.
    pub fn complete(&self, line: &str) -> (usize, Vec<Pair>) {
        let (words, word_start) = current_command(line);
        let stem = line[word_start..].rsplit([' ', '\t', '\n', '{', '"', '$']).next().unwrap_or("");
        let start = line.len() - stem.len();
        let command = catalogue::commands().find(|command| Some(&command.name()) == words.first());
        let parameter = command.and_then(|command| command.parameters().nth(words.len() - 1));
        let chart = self.chart.as_ref().map(|chart| chart.borrow());
        let of_grammar = |names: &dyn Fn(&Chart) -> Vec<String>| chart.as_deref().map(names).unwrap_or_default();
        let categories = |chart: &Chart, after: &str| -> Vec<String> {
            chart.loaded.grammar.categories().map(|name| format!("{name}{after}")).collect()
        };
        let headwords = |chart: &Chart| chart.loaded.grammar.headwords(stem, MOST_WORDS);
        let mut names = match parameter.map(|parameter| parameter.trim_matches('?')) {
            _ if line[..start].ends_with('$') => self.variables.clone(),
            _ if words.is_empty() => self.commands.iter().map(|name| format!("{name} ")).collect(),
            Some("COMMAND") => self.commands.clone(),
            Some("VARIABLE") => self.variables.clone(),
            Some("MODE") => ["add", "addonly", "dontadd", "remove"].map(String::from).into(),
            Some("WORD") => of_grammar(&headwords),
            Some("CATEGORY") => of_grammar(&|chart| categories(chart, "")),
            Some("NAME") => {
                of_grammar(&|chart| chart.outline().iter().flat_map(|own| own.names()).map(String::from).collect())
            }
            Some("SENTENCE") if start <= word_start + 1 => {
                of_grammar(&|chart| [categories(chart, ": "), headwords(chart)].concat())
            }
            Some("SENTENCE") => of_grammar(&headwords),
            _ => return FilenameCompleter::new().complete_path(line, line.len()).unwrap_or_default(),
        };
        names.retain(|name| name.starts_with(stem));
        names.sort();
        names.dedup();
        (start, names.into_iter().map(|name| Pair { display: name.trim_end().into(), replacement: name }).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arguments::Reading;
    use crate::shell::session::{Role, Session};

    #[test]
    fn finds_the_command_at_the_cursor() {
        assert_eq!(current_command("a b; parse {c; d"), (vec!["parse"], 11));
        assert_eq!(current_command("set x [parse  y"), (vec!["parse"], 14));
        assert_eq!(current_command("set x [a b] "), (vec!["set", "x", "[a b]"], 12));
    }

    #[test]
    fn offers_what_fits_the_argument() {
        let folder = tempfile::tempdir().unwrap();
        let grammar = folder.path().join("tiny.lfg");
        let source = "A B CONFIG (1.0) RULES (A B). LEXENTRIES (A B). ---- A B RULES (1.0) S --> NP. NP --> N. ---- \
                      A B LEXICON (1.0) owl N *. owls N *. bat N *. Nan N *. ----";
        std::fs::write(&grammar, source).unwrap();
        let session = Session::new(&Reading { encoding: None }, None);
        let chart = session.create(&mut molt::Interp::empty(), Role::Parser, grammar.clone()).ok().map(|made| made.1);
        let vocabulary = Vocabulary { commands: vec!["parse".into()], variables: vec!["timeout".into()], chart };
        let offers = |line: &str| Vec::from_iter(vocabulary.complete(line).1.into_iter().map(|pair| pair.replacement));
        assert_eq!(offers("puts [pa"), ["parse "]);
        assert_eq!(offers("set ti"), ["timeout"]);
        assert_eq!(offers("puts a$ti"), ["timeout"]);
        assert_eq!(offers("parse {N"), ["N: ", "NP: ", "Nan"]);
        assert_eq!(offers("parse {bat N"), ["Nan"]);
        assert_eq!(offers("print-lex-entry ow"), ["owl", "owls"]);
        assert_eq!(offers("print-rule N"), ["NP"]);
        assert_eq!(offers(&format!("create-parser {}/ti", folder.path().display())), [grammar.display().to_string()]);
    }
}
