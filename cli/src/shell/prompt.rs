//! The line editor, with its history.

use std::path::PathBuf;

use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Editor, Helper};

use super::completion::Vocabulary;
use super::tcl::script::Script;
use crate::failure::{Failure, tell};

const HISTORY_FILE: &str = ".ambigram_history";
const HISTORY_LENGTH: usize = 2_000;

pub struct Prompt {
    editor: Editor<Assistant, DefaultHistory>,
    history: Option<PathBuf>,
}

struct Assistant(Vocabulary);

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, at: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        Ok(self.0.complete(&line[..at]))
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let goes_on = Script::is_unfinished(context.input());
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Highlighter for Assistant {}

impl Helper for Assistant {}

fn unusable(error: ReadlineError) -> Failure {
    Failure::Message(format!("cannot use the terminal: {error}"))
}

impl Prompt {
    pub fn new() -> Result<Prompt, Failure> {
        let config = Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_LENGTH);
        let mut editor = Editor::with_config(config.map_err(unusable)?.build()).map_err(unusable)?;
        let history = std::env::home_dir().map(|home| home.join(HISTORY_FILE));
        // There is none before the first session.
        history.iter().for_each(|file| _ = editor.load_history(file));
        Ok(Prompt { editor, history })
    }

    /// The next command, which may have several lines, or `None` at the end of the input.
    pub fn read(&mut self, vocabulary: Vocabulary) -> Result<Option<String>, Failure> {
        self.editor.set_helper(Some(Assistant(vocabulary)));
        loop {
            match self.editor.readline("% ") {
                Ok(line) => {
                    self.remember(&line);
                    return Ok(Some(line));
                }
                Err(ReadlineError::Eof) => return Ok(None),
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                    tell("error: the terminal sent text that is not UTF-8");
                }
                Err(error) => return Err(unusable(error)),
            }
        }
    }

    /// A line is saved before it runs, so that it survives whatever it does.
    fn remember(&mut self, line: &str) {
        if self.editor.add_history_entry(line).is_ok_and(|is_new| is_new)
            && let Some(file) = &self.history
            && let Err(error) = self.editor.append_history(file)
        {
            tell(format_args!("warning: the history is not saved in {}: {error}", file.display()));
            self.history = None;
        }
    }
}
