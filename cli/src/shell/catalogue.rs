//! All of XLE's commands that the shell has, and `help`, which lists them.

use ambigram_compiler::suggestion;
use molt::{Interp, MoltResult, Value};

use super::session::Session;
use super::tcl::channels::print;
use super::tcl::command::{Command, done, error};
use super::tcl::interpreter::command_names;
use super::{generating, inspecting, parsing, refused, settings, test_runs};

const OTHERS: &[Command<Session>] = &[
    Command {
        usage: "add-item-to-xle-menu ?WORDS...?",
        summary: "Passed over, so that a start-up file which has it still loads",
        action: |_, session, _| {
            session.tcl.warn("add-item-to-xle-menu has no effect: the shell has no windows");
            done()
        },
    },
    Command {
        usage: "help ?COMMAND?",
        summary: "Describe the commands",
        action: |interp, _, a| help(interp, a.first()),
    },
];

pub fn commands() -> impl Iterator<Item = &'static Command<Session>> {
    [parsing::COMMANDS, test_runs::COMMANDS, generating::COMMANDS, inspecting::COMMANDS, settings::COMMANDS, OTHERS]
        .into_iter()
        .flatten()
}

/// What to say of a command that does not exist.
pub fn absence(interp: &Interp, name: &str) -> String {
    match refused::reason(name) {
        Some(reason) => format!("{name} is not supported: {reason}"),
        None => format!(
            "there is no command {name}{}",
            suggestion(name, command_names(interp).iter().map(|known| &**known))
        ),
    }
}

fn help(interp: &Interp, topic: Option<&Value>) -> MoltResult {
    let wanted = commands().filter(|command| topic.is_none_or(|topic| command.name().contains(topic.as_str())));
    let mut text: String = wanted.map(|command| format!("{}\n    {}\n", command.usage, command.summary)).collect();
    match topic.map(Value::as_str) {
        None => {
            let mut others = command_names(interp);
            others.retain(|name| commands().all(|command| command.name() != name));
            text.push_str("\nTcl's commands, and your procedures:\n");
            text.extend(others.chunks(12).map(|names| format!("    {}\n", names.join(" "))));
        }
        Some(_) if !text.is_empty() => {}
        Some(name) if interp.has_command(name) => text = format!("{name} is a Tcl command or a procedure\n"),
        Some(name) => return Err(error(absence(interp, name))),
    }
    print(&text)?;
    done()
}
