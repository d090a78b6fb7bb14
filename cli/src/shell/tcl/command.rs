//! Commands as rows of a table, each checked against its own usage line.

use std::rc::Rc;

use ambigram_engine::normal_form::normal_form;
use indexmap::IndexMap;
use molt::{ContextID, Exception, Interp, MoltResult, Value};

/// It is given the arguments after its name, in a number that its usage allows.
pub type Action<S> = fn(&mut Interp, &S, &[Value]) -> MoltResult;

/// A command that works on the shared state `S`.
pub struct Command<S> {
    /// Its name, any subcommand in lower case, and then its arguments: `NEEDED ?OPTIONAL? ?MANY...?`.
    /// A first argument `SENTENCE` has its lines joined. It, or a `WORD`, is brought to the normal form of text.
    pub usage: &'static str,
    pub summary: &'static str,
    pub action: Action<S>,
}

impl<S> Command<S> {
    /// One of Tcl's own, which needs no summary.
    pub const fn tcl(usage: &'static str, action: Action<S>) -> Command<S> {
        Command { usage, summary: "", action }
    }

    pub fn name(&self) -> &'static str {
        self.usage.split(' ').next().unwrap_or("")
    }

    fn subcommand(&self) -> Option<&'static str> {
        self.usage.split(' ').nth(1).filter(|word| word.starts_with(char::is_lowercase))
    }

    pub fn parameters(&self) -> impl Iterator<Item = &'static str> + use<S> {
        self.usage.split(' ').skip(1 + usize::from(self.subcommand().is_some()))
    }

    fn takes(&self, count: usize) -> bool {
        let needed = self.parameters().filter(|parameter| !parameter.starts_with('?')).count();
        count >= needed && (count <= self.parameters().count() || self.usage.contains("..."))
    }
}

pub fn error(message: impl ToString) -> Exception {
    Exception::molt_err(message.to_string().into())
}

/// The result of a command that is run for its effect.
pub fn done() -> MoltResult {
    Ok(Value::empty())
}

/// The commands of one name: a single one, or its subcommands.
struct Ensemble<S: 'static> {
    state: Rc<S>,
    members: Vec<&'static Command<S>>,
}

pub fn define<S: 'static>(interp: &mut Interp, state: &Rc<S>, commands: impl IntoIterator<Item = &'static Command<S>>) {
    let mut by_name: IndexMap<&str, Vec<&Command<S>>> = IndexMap::new();
    commands.into_iter().for_each(|command| by_name.entry(command.name()).or_default().push(command));
    for (name, members) in by_name {
        let context = interp.save_context(Rc::new(Ensemble { state: state.clone(), members }));
        interp.add_context_command(name, dispatch::<S>, context);
    }
}

fn dispatch<S: 'static>(interp: &mut Interp, context: ContextID, words: &[Value]) -> MoltResult {
    let ensemble = interp.context::<Rc<Ensemble<S>>>(context).clone();
    let second = words.get(1).map(Value::as_str);
    let is_meant = |command: &&&Command<S>| command.subcommand().is_none_or(|own| Some(own) == second);
    let Some(command) = ensemble.members.iter().find(is_meant) else {
        let known: Vec<&str> = ensemble.members.iter().filter_map(|command| command.subcommand()).collect();
        let lacking = second.map_or("needs a subcommand".into(), |second| format!("{second} is not supported"));
        return Err(error(format!("{} {lacking}; there are {}", words[0], known.join(", "))));
    };
    let arguments = &words[1 + usize::from(command.subcommand().is_some())..];
    let is_sentence = command.parameters().next() == Some("SENTENCE") && !arguments.is_empty();
    if !command.takes(arguments.len()) {
        let hint = if is_sentence { ", with the sentence in braces" } else { "" };
        return Err(error(format!("wrong # args: should be \"{}\"{hint}", command.usage)));
    }
    let mut arguments = arguments.to_vec();
    if is_sentence {
        arguments[0] = arguments[0].as_str().trim().lines().map(str::trim).collect::<Vec<_>>().join(" ").into();
    }
    if is_sentence || command.parameters().next() == Some("WORD") {
        arguments[0] = normal_form(arguments[0].as_str()).into_owned().into();
    }
    (command.action)(interp, &ensemble.state, &arguments)
}

/// The options among `known` that `arguments` begin with, and the rest, which is `count` or more.
pub fn options<'a>(
    arguments: &'a [Value],
    known: &[&str],
    count: usize,
) -> Result<(Vec<&'a str>, &'a [Value]), Exception> {
    let spare = arguments[..arguments.len().saturating_sub(count)].iter().map(Value::as_str);
    let given: Vec<&str> = spare.take_while(|word| word.starts_with('-')).collect();
    match given.iter().find(|option| **option != "--" && !known.contains(option)) {
        Some(other) => Err(error(format!("the option {other} is not supported; there are {}", known.join(", ")))),
        None => Ok((given.clone(), &arguments[given.len()..])),
    }
}
