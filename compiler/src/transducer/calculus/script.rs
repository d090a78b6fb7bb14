//! xfst and foma scripts. One can build networks, but it runs no program and writes no file.

use foma::constructions::{fsm_substitute_label, fsm_substitute_symbol, fsm_symbol, fsm_union};
use foma::define::{add_defined, find_defined, remove_defined};
use foma::types::Fsm;

use super::regex::{Calculus, extent};
use super::{lexc, stack};
use crate::diagnostic::Finding;
use crate::escape::unescaped;
use crate::transducer::format::detect::Notation;
use crate::transducer::format::text::{Text, content_lines};

/// How many `source` commands a script may run in all, which stops one that includes itself.
const MAX_SOURCES: usize = 200;

/// Commands that only show something.
const DISPLAYS: [&str; 19] = [
    "echo",
    "print",
    "show",
    "test",
    "view",
    "apply",
    "up",
    "down",
    "words",
    "upper-words",
    "lower-words",
    "pairs",
    "random-words",
    "random-upper",
    "random-lower",
    "sigma",
    "size",
    "name",
    "help",
];

struct Script<'c, 'f> {
    calculus: &'c mut Calculus<'f>,
    stack: Vec<Fsm>,
    /// The names of the files saved, in order.
    saves: Vec<String>,
    sources: usize,
    has_quit: bool,
}

/// The first word of `text`, and what follows it.
fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start_matches([' ', '\t']);
    text.split_at(text.find(|c: char| c.is_whitespace() || ";([{\"<>=".contains(c)).unwrap_or(text.len()))
}

/// The rest of the line without a comment or a closing semicolon, and the lines after it.
fn rest_of_line(text: &str) -> (&str, &str) {
    let (line, after) = text.split_at(text.find('\n').unwrap_or(text.len()));
    let comment = line.match_indices(['#', '!']).find(|&(at, _)| line[..at].ends_with([' ', '\t', ';']));
    (line[..comment.map_or(line.len(), |(at, _)| at)].trim().trim_end_matches(';').trim_end(), after)
}

fn is_on(value: &str) -> bool {
    value.eq_ignore_ascii_case("on") || value == "1"
}

fn file_name(argument: &str) -> &str {
    argument.trim_start_matches(['<', '>', ' ', '\t']).trim_matches('"')
}

/// A symbol as a command's argument spells it.
fn symbol(word: &str) -> String {
    match word.strip_prefix('"').and_then(|word| word.strip_suffix('"')) {
        Some(quoted) => quoted.to_owned(),
        None if word == "0" || word == "NOTHING" => "@_EPSILON_SYMBOL_@".to_owned(),
        None => unescaped(word, '%'),
    }
}

/// The regular expression that `rest` begins with, and what follows its semicolon.
fn expression<'t>(text: &Text, command: &str, rest: &'t str) -> Result<(&'t str, &'t str), Finding> {
    let end = extent(rest).ok_or_else(|| text.finding((command, "this command has no closing semicolon".into())))?;
    Ok((&rest[..end], &rest[end + 1..]))
}

impl Script<'_, '_> {
    fn run(&mut self, text: &Text) -> Result<(), Finding> {
        let mut rest = &*text.contents;
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ';');
            if rest.is_empty() || self.has_quit {
                return Ok(());
            }
            let (word, after) = first_word(rest);
            rest = match (word, first_word(after)) {
                _ if rest.starts_with(['#', '!']) => rest_of_line(rest).1,
                ("define" | "def", _) => self.define(text, word, after)?,
                ("list", (name, after)) => self.list(text, name, after)?,
                ("regex" | "re", _) => self.regex(text, word, after)?,
                ("read", ("regex", after)) => self.regex(text, word, after)?,
                _ => {
                    let (line, after) = rest_of_line(rest);
                    self.command(text, line)?;
                    if opens_word_list(line) {
                        after.split_once("END;").map_or(after, |(_, after)| after)
                    } else {
                        after
                    }
                }
            };
        }
    }

    fn regex<'t>(&mut self, text: &Text, command: &str, rest: &'t str) -> Result<&'t str, Finding> {
        let (line, after) = rest_of_line(rest);
        if line.starts_with('<') {
            let included = self.calculus.files.text(file_name(line), text.span(line))?;
            self.stack.push(self.calculus.regex(&included, &included.contents)?);
            return Ok(after);
        }
        let (source, after) = expression(text, command, rest)?;
        self.stack.push(self.calculus.regex(text, source)?);
        Ok(after)
    }

    /// Without an expression, it names the top of the stack.
    fn define<'t>(&mut self, text: &Text, command: &str, rest: &'t str) -> Result<&'t str, Finding> {
        let (name, rest) = first_word(rest);
        if name.is_empty() {
            return Err(text.finding((command, "a name must follow this".into())));
        }
        if let Some((parameters, rest)) = rest.strip_prefix('(').and_then(|rest| rest.split_once(')')) {
            let (body, after) = expression(text, command, rest)?;
            let parameters: Vec<&str> = parameters.split(',').map(str::trim).collect();
            return self.calculus.define_function(text, &symbol(name), &parameters, body).map(|()| after);
        }
        let (line, next_lines) = rest_of_line(rest);
        let is_closed = rest.trim_start().starts_with(';');
        let (net, after) = if line.is_empty() && (is_closed || is_command(next_lines)) {
            (stack::pop(&mut self.stack).map_err(|message| text.finding((name, message)))?, rest)
        } else {
            let (source, after) = expression(text, command, rest)?;
            (self.calculus.regex(text, source)?, after)
        };
        add_defined(&mut self.calculus.networks, Some(net), &symbol(name));
        Ok(after)
    }

    /// xfst's named lists of symbols, which stand for their union.
    fn list<'t>(&mut self, text: &Text, name: &str, rest: &'t str) -> Result<&'t str, Finding> {
        let (members, after) = expression(text, name, rest)?;
        let mut union = foma::structures::fsm_empty_set();
        for member in members.split_whitespace() {
            let net = match member.chars().collect::<Vec<char>>()[..] {
                [first, '-', last] if first != '%' && first != '"' && (first..=last).count() <= 1000 => {
                    let letters = (first..=last).map(|c| fsm_symbol(c.encode_utf8(&mut [0; 4])));
                    letters.fold(foma::structures::fsm_empty_set(), |a, b| fsm_union(&self.calculus.options, a, b))
                }
                _ => self.calculus.regex(text, member)?,
            };
            union = fsm_union(&self.calculus.options, union, net);
        }
        let union = foma::minimize::fsm_minimize(&self.calculus.options, union);
        add_defined(&mut self.calculus.networks, Some(union), &symbol(name));
        Ok(after)
    }

    /// Runs a command that ends with its line.
    fn command(&mut self, text: &Text, line: &str) -> Result<(), Finding> {
        let ((word, rest), at) = (first_word(line), text.span(line));
        let (second, argument) = first_word(rest);
        let (name, notation) = match (word, second) {
            ("source", _) if self.sources == MAX_SOURCES => {
                return Err(Finding::error(at, "scripts include one another without end"));
            }
            ("source", _) => {
                self.sources += 1;
                let included = self.calculus.files.text(file_name(rest), at)?;
                return self.run(&included);
            }
            ("read", "lexc") => {
                let included = self.calculus.files.text(file_name(argument), at)?;
                return lexc::compile(&included, self.calculus).map(|net| self.stack.push(net));
            }
            ("read", "att") => (argument, Some(Notation::Att)),
            ("read", "prolog") => (argument, Some(Notation::Prolog)),
            ("read", "spaced-text") => (argument, Some(Notation::Spaced)),
            ("read", "text") => (argument, Some(Notation::Words)),
            ("load", "stack") => (argument, None),
            ("load", _) if second != "defined" => (rest, None),
            _ => return self.in_memory(line).map_err(|message| Finding::error(at, message)),
        };
        self.stack.extend(self.calculus.load(file_name(name), notation, at)?.into_iter().rev());
        Ok(())
    }

    fn defined(&mut self, name: &str) -> Result<Fsm, String> {
        find_defined(&mut self.calculus.networks, &symbol(name))
            .cloned()
            .ok_or_else(|| format!("{name} is not defined"))
    }

    fn save(&mut self, words: &[&str], count: usize) {
        let name = file_name(&words.join(" ")).to_owned();
        self.calculus.saved.insert(name.clone(), self.stack.iter().rev().take(count).cloned().collect());
        self.saves.push(name);
    }

    /// Runs a command that reads no file.
    fn in_memory(&mut self, line: &str) -> Result<(), String> {
        let (words, options) = (line.split_whitespace().collect::<Vec<&str>>(), &self.calculus.options.clone());
        // Without `net`, this one only shows the alphabet.
        if words != ["sigma"]
            && let Some(operation) =
                stack::operation(words.join(" ").trim_end_matches(" net").trim_end_matches(" stack"))
        {
            return stack::apply(operation, &mut self.stack, options);
        }
        match words[..] {
            ["quit" | "exit" | "bye", ..] => self.has_quit = true,
            ["system", ..] => return Err("a script may not run programs".into()),
            ["save", "defined", ..] | ["write", "text" | "spaced-text" | "dot", ..] => {}
            ["save", "stack", ref name @ ..] | ["save" | "ss", ref name @ ..] => self.save(name, usize::MAX),
            ["write", "prolog" | "att", ref name @ ..] => self.save(name, 1),
            ["undefine", ref names @ ..] => {
                names.iter().for_each(|name| _ = remove_defined(&mut self.calculus.networks, Some(&symbol(name))))
            }
            ["push", "defined", name] | ["push", name] => self.defined(name).map(|net| self.stack.push(net))?,
            ["set", "att-epsilon", value] if value != "@0@" => {
                return Err("in AT&T text, epsilon can only be @0@ or <eps>".into());
            }
            ["set", "recursive-define", value] if is_on(value) => return Err("definitions cannot be recursive".into()),
            ["set", variable, value] => {
                let options = &mut self.calculus.options;
                // The other variables bear only on what is shown.
                let setting = match variable {
                    "flag-is-epsilon" => &mut options.flag_is_epsilon,
                    "compose-tristate" => &mut options.compose_tristate,
                    "lexc-align" => &mut options.lexc_align,
                    _ => return Ok(()),
                };
                *setting = is_on(value);
            }
            ["eliminate", "flag", feature] => {
                let (top, feature) = (stack::pop(&mut self.stack)?, feature.to_owned());
                stack::push(&mut self.stack, options, move |options| {
                    foma::flags::flag_eliminate(options, top, Some(&feature))
                })?;
            }
            ["substitute", "symbol", new, "for", old] => {
                let (top, old, new) = (stack::pop(&mut self.stack)?, symbol(old), symbol(new));
                stack::push(&mut self.stack, options, move |_| fsm_substitute_symbol(top, &old, &new))?;
            }
            ["substitute", "defined", name, "for", old] => {
                let (mut top, mut new, old) = (stack::pop(&mut self.stack)?, self.defined(name)?, symbol(old));
                stack::push(&mut self.stack, options, move |options| {
                    fsm_substitute_label(options, &mut top, &old, &mut new)
                })?;
            }
            [first, ..] if DISPLAYS.contains(&first) => {}
            _ => return Err("this command is not supported in a script".into()),
        }
        Ok(())
    }
}

/// Whether the lines after a command, as far as `END;`, are words for it to look up.
fn opens_word_list(line: &str) -> bool {
    matches!(line.split_whitespace().collect::<Vec<&str>>()[..], ["apply", "up" | "down"] | ["up" | "down"])
}

/// Whether what comes next in `text` is a command or the end, rather than a regular expression.
fn is_command(text: &str) -> bool {
    let Some(line) = content_lines(text, &['#', '!']).next() else { return true };
    let word = first_word(line).0;
    let others = "define def undefine regex read load save write source set push list eliminate substitute quit exit";
    stack::operation(word).is_some() || DISPLAYS.contains(&word) || others.split(' ').any(|other| other == word)
}

/// The networks that the script saves in a file named `wanted`. Failing that, they are those that
/// it leaves on its stack, or else those that it saved last. The top one is first.
pub fn run(text: &Text, wanted: &str, calculus: &mut Calculus<'_>) -> Result<Vec<Fsm>, Finding> {
    let mut script = Script { calculus, stack: Vec::new(), saves: Vec::new(), sources: 0, has_quit: false };
    script.run(text)?;
    let named = script.saves.iter().rfind(|name| name.rsplit('/').next() == wanted.rsplit('/').next());
    let saved = named.or(script.saves.last().filter(|_| script.stack.is_empty()));
    script.stack.reverse();
    Ok(saved.and_then(|name| script.calculus.saved.remove(name)).unwrap_or(script.stack))
}
