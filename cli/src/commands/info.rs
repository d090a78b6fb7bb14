//! `info`: what an image holds.

use std::io::Write;

use ambigram_engine::image::container::FORMAT_VERSION;
use ambigram_engine::{Grammar, OpenError};

use crate::arguments::Info;
use crate::damage;
use crate::failure::{Failure, Outcome};

pub fn run(Info { image, verify }: &Info) -> Outcome {
    let name = image.display();
    let refuse = |error: OpenError| {
        Failure::Message(match error {
            OpenError::Unreadable { .. } => error.to_string(),
            OpenError::Version { found, expected, .. } if found < expected => {
                format!("{name}: {error}; `ambigram compile {name} -o {name}` brings it up to date")
            }
            _ => format!("{name}: {error}; `ambigram compile` makes an image from a grammar's sources"),
        })
    };
    if image.is_dir() {
        return Err(Failure::cannot("read", image, std::io::ErrorKind::IsADirectory.into()));
    }
    let grammar = Grammar::open(image).map_err(refuse)?;
    if *verify {
        grammar.verify().map_err(refuse)?;
    } else {
        damage::watch(&grammar, image);
    }
    let sources = ambigram_compiler::sources_of(&grammar)
        .map_err(|reason| Failure::Message(format!("{name}: the image cannot be used, because {reason}")))?;
    let mut text = String::new();
    for (label, value) in facts(&grammar).into_iter().filter(|(_, value)| !value.is_empty()) {
        text.push_str(&format!("{label:<20}{value}\n"));
    }
    for (number, (file, bytes)) in sources.iter().enumerate() {
        text.push_str(&format!("{:<20}{file} ({bytes} bytes)\n", if number == 0 { "sources" } else { "" }));
    }
    text.extend(verify.then_some("Every checksum matches.\n"));
    std::io::stdout().write_all(text.as_bytes())?;
    Ok(true)
}

/// What the grammar does not have is empty.
fn facts(grammar: &Grammar) -> Vec<(&'static str, String)> {
    let inventory = grammar.inventory();
    let has_rules = inventory.rules + inventory.entries > 0;
    let versions: Vec<String> = grammar.versions().map(|(name, version)| format!("{name} {version}")).collect();
    vec![
        ("grammar", grammar.name().into()),
        ("version", grammar.version().unwrap_or("").into()),
        ("morphology version", versions.join(", ")),
        ("image", format!("{} bytes, format {FORMAT_VERSION}", grammar.image().len())),
        ("root category", if has_rules { grammar.root_category().into() } else { String::new() }),
        ("reparse category", grammar.reparse_category().unwrap_or("").into()),
        ("rules", format!("{} ({} states, {} arcs)", inventory.rules, inventory.states, inventory.arcs)),
        ("headwords", format!("{} ({} entries)", inventory.headwords, inventory.entries)),
        ("transducers", inventory.transducers.to_string()),
        ("parsing order", grammar.parse_order().to_string()),
        ("generation order", grammar.generation_order().to_string()),
        ("timeout", grammar.timeout().map_or(String::new(), |limit| format!("{} s", limit.as_secs_f64()))),
    ]
}
